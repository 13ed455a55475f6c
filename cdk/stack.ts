import { Stack, type StackProps } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { Fieldstone, type FieldstoneProps } from './fieldstone.ts';

/** The stack that `npx cdk deploy` deploys: the construct, with its outputs under their plain names. */
export class FieldstoneStack extends Stack {
  readonly fieldstone: Fieldstone;

  constructor(scope: Construct, id: string, props: FieldstoneProps & StackProps = {}) {
    super(scope, id, {
      description: 'Fieldstone: typed fields, search and automations for files in S3',
      ...props,
    });
    this.fieldstone = new Fieldstone(this, 'Fieldstone', props);
    this.fieldstone.outputs.usePlainNames();
  }
}
