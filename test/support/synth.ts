import { readFileSync } from 'node:fs';
import { App } from 'aws-cdk-lib';
import { FieldstoneStack } from '../../cdk/stack.ts';

const { context } = JSON.parse(readFileSync(new URL('../../cdk.json', import.meta.url), 'utf8'));

/** The stack as `npx cdk deploy` makes it. Bundling is slow, so it is left out unless asked for. */
export function makeStack({
  outdir = undefined,
  bundle = false,
  props = {},
  propsIn = (_app) => props,
} = {}) {
  const app = new App({
    outdir,
    context: {
      ...context,
      'aws:cdk:enable-path-metadata': true,
      ...(!bundle && { 'aws:cdk:bundling-stacks': [] }),
    },
  });
  return { app, stack: new FieldstoneStack(app, 'Fieldstone', propsIn(app)) };
}
