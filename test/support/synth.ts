import { readFileSync } from 'node:fs';
import { App } from 'aws-cdk-lib';
import { FieldstoneStack } from '../../cdk/stack.ts';

const { context } = JSON.parse(readFileSync(new URL('../../cdk.json', import.meta.url), 'utf8'));

/** An app with this project's settings. Bundling is slow, so it is left out unless asked for. */
export function makeApp({ outdir = undefined, bundle = false } = {}) {
  return new App({
    outdir,
    context: {
      ...context,
      'aws:cdk:enable-path-metadata': true,
      ...(!bundle && { 'aws:cdk:bundling-stacks': [] }),
    },
  });
}

/** The stack as `npx cdk deploy` makes it. */
export function makeStack({ props = {}, propsIn = (_app) => props, ...options } = {}) {
  const app = makeApp(options);
  return { app, stack: new FieldstoneStack(app, 'Fieldstone', propsIn(app)) };
}
