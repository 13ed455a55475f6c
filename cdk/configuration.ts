import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BundlingOutput } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Asset } from 'aws-cdk-lib/aws-s3-assets';
import { Construct } from 'constructs';
import { trackedCollections } from '../shared/contract/config.ts';
import type { DeployedConfig } from '../shared/features/config-as-code/on-deploy.ts';
import { readCollection, readConfigFolder } from '../shared/tooling/config-folder.ts';
import { builtHere } from './bundle.ts';
import { deployStep } from './deploy-step.ts';

export interface ConfigurationProps {
  /** A folder that `fieldstone pull` wrote. The hooks of `fieldstone.config.ts` are not run. */
  folder: string;
  /** Also deletes what the folder does not have. */
  prune?: boolean;
}

/** Applies a folder of configuration whenever a deploy finds it changed. One that is invalid fails the deploy. */
export class Configuration extends Construct {
  constructor(
    scope: Construct,
    id: string,
    { folder, prune = false, handler }: ConfigurationProps & { handler: IFunction },
  ) {
    super(scope, id);
    const content: DeployedConfig = {
      items: readConfigFolder(folder),
      prune: prune ? trackedCollections.filter((collection) => readCollection(folder, collection)) : [],
    };
    const built = builtHere(['configuration', String(prune)], (outdir) =>
      writeFileSync(join(outdir, 'config.json'), JSON.stringify(content)),
    );
    const bundling = built.bundling && { ...built.bundling, outputType: BundlingOutput.SINGLE_FILE };
    const { bucket, s3BucketName, s3ObjectKey } = new Asset(this, 'Asset', {
      ...built,
      bundling,
      path: folder,
    });

    // A rollback applies the asset of the deploy before, so the grant cannot be for this one's key alone.
    handler.addToRolePolicy(
      new PolicyStatement({ actions: ['s3:GetObject'], resources: [bucket.arnForObjects('*.json')] }),
    );
    deployStep(this, 'Resource', handler, 'Configuration', { Bucket: s3BucketName, Key: s3ObjectKey });
  }
}
