import { CfnOutput, Stack, type StackProps } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { Fieldstone, type FieldstoneProps } from './fieldstone.ts';

/** The stack that `npx cdk deploy` deploys: the construct, and outputs that say how to begin. */
export class FieldstoneStack extends Stack {
  readonly fieldstone: Fieldstone;

  constructor(scope: Construct, id: string, props: FieldstoneProps & StackProps = {}) {
    super(scope, id, {
      description: 'Fieldstone: typed fields, search and automations for files in S3',
      ...props,
    });
    this.fieldstone = new Fieldstone(this, 'Fieldstone', props);
    const { url, bucket, bus, userPool, adminTokenCommand } = this.fieldstone;

    new CfnOutput(this, 'Url', { value: url, description: 'The console, with the API under /v1' });
    new CfnOutput(this, 'Bucket', {
      value: bucket.bucketName,
      description: 'The bucket of the share "files"',
    });
    if (userPool)
      new CfnOutput(this, 'UserPool', { value: userPool.userPoolId, description: 'Invite people here' });
    new CfnOutput(this, 'Dashboard', { value: this.fieldstone.dashboardUrl });
    new CfnOutput(this, 'Bus', { value: bus.eventBusName, description: 'The bus for rules of your own' });
    const { inbox } = this.fieldstone;
    if (inbox)
      new CfnOutput(this, 'MailServer', { value: inbox.mailServer, description: 'For the MX record' });
    if (inbox?.activateCommand) {
      new CfnOutput(this, 'ActivateMailCommand', {
        value: inbox.activateCommand,
        description: "Starts receiving. It displaces the account's active SES rule set, if there is one",
      });
    }
    new CfnOutput(this, 'AthenaDatabase', {
      value: this.fieldstone.athenaDatabase,
      description: 'The Glue database with the table "files"',
    });
    new CfnOutput(this, 'AdminTokenCommand', {
      value: adminTokenCommand,
      description: 'Run this to get an admin token',
    });
  }
}
