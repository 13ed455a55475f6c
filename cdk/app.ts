import { readFileSync } from 'node:fs';
import { App } from 'aws-cdk-lib';
import { FieldstoneStack } from './stack.ts';

const app = new App();
const given = (name: string): string | undefined => app.node.tryGetContext(name);
const [concurrency, existingFile] = [given('concurrency'), given('existing')];

new FieldstoneStack(app, given('stackName') ?? 'Fieldstone', {
  adminEmail: given('adminEmail'),
  alarmEmail: given('alarmEmail'),
  mailFrom: given('mailFrom'),
  profile: app.node.tryGetContext('profile'),
  concurrency: concurrency === undefined ? undefined : Number(concurrency),
  existing: existingFile === undefined ? undefined : JSON.parse(readFileSync(existingFile, 'utf8')),
});
