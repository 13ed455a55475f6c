import { App } from 'aws-cdk-lib';
import { FieldstoneStack } from './stack.ts';

const app = new App();
new FieldstoneStack(app, app.node.tryGetContext('stackName') ?? 'Fieldstone', {
  adminEmail: app.node.tryGetContext('adminEmail'),
  mailFrom: app.node.tryGetContext('mailFrom'),
});
