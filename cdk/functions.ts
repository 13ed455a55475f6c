import { Duration, RemovalPolicy, Size, Stack } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, Function as Lambda, RecursiveLoop, Runtime } from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { functionNamed, functionNames, grantsOf, queueNames, variablesFor } from '../shared/app.ts';
import { CONCURRENCY_VARIABLE, NEW_ACCOUNT_CONCURRENCY, workersOf } from '../shared/aws/topology/capacity.ts';
import { type FunctionName, NO_SENDER, type Resource } from '../shared/aws/topology/grants.ts';
import { EXTENSIONS_VARIABLE } from '../shared/features/extensions/load.ts';
import { extensible } from '../shared/features/extensions/topology.ts';
import { acknowledge } from './acknowledge.ts';
import { bundledCode, EXTENSIONS_FILE } from './bundle.ts';
import { constructId } from './naming.ts';
import { nativePackagesOf } from './packages.ts';
import { connectTrigger, type TriggerSources } from './triggers.ts';

export interface ExtensionsProps {
  /** TypeScript or JavaScript modules, each with an extension as its default export. Their hooks chain in this order. */
  modules: string[];
  /** Further environment variables, for the extensions to read. */
  variables?: Record<string, string>;
}

export interface FunctionsProps extends TriggerSources {
  url: string;
  extensions: ExtensionsProps | undefined;
  mailFrom?: string;
  logRetention: RetentionDays;
}

/** One function for each in the topology, with a role that allows its grants and nothing else. */
export class Functions extends Construct {
  readonly #props: FunctionsProps;
  readonly #made = new Map<FunctionName, Lambda>();

  constructor(scope: Construct, id: string, props: FunctionsProps) {
    super(scope, id);
    this.#props = props;
    acknowledge(this, 'L1', 'Node 24 is the long-term release that the tests and the local runner use.');
    for (const name of functionNames)
      connectTrigger(
        this.get(name),
        functionNamed(name).trigger,
        props,
        workersOf({ functionNamed, queueNames }, name, NEW_ACCOUNT_CONCURRENCY),
      );
  }

  /** Makes the function on first use, since one may need the name of another. */
  get(name: FunctionName): Lambda {
    const lambda = this.#made.get(name) ?? this.#create(name);
    this.#made.set(name, lambda);
    return lambda;
  }

  #create(name: FunctionName): Lambda {
    const { description, memoryMb, timeoutSeconds, duckDb, loops } = functionNamed(name);
    const extensions = extensible.includes(name) ? this.#props.extensions : undefined;
    const scope = new Construct(this, constructId(name));
    const logGroup = new LogGroup(scope, 'Logs', {
      retention: this.#props.logRetention,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const role = new Role(scope, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    logGroup.grantWrite(role);
    for (const { resource, actions, prefix } of grantsOf(name)) {
      const { arn } = this.#resolve(resource);
      role.addToPolicy(
        new PolicyStatement({ actions, resources: [prefix === undefined ? arn : `${arn}/${prefix}*`] }),
      );
    }
    acknowledge(
      role,
      'IAM5',
      'Object keys are not known in advance, so a grant covers a prefix. No action has a wildcard.',
    );

    const variables = variablesFor(name, {
      url: this.#props.url,
      nameOf: (resource) => this.#resolve(resource).name,
    });
    return new Lambda(scope, 'Function', {
      description,
      runtime: Runtime.NODEJS_24_X,
      architecture:
        nativePackagesOf(functionNamed(name)).length > 0 ? Architecture.X86_64 : Architecture.ARM_64,
      code: bundledCode(name, extensions?.modules ?? []),
      handler: 'index.handler',
      memorySize: memoryMb,
      ephemeralStorageSize: duckDb ? Size.gibibytes(4) : undefined,
      timeout: Duration.seconds(timeoutSeconds),
      recursiveLoop: loops ? RecursiveLoop.ALLOW : undefined,
      environment: {
        ...extensions?.variables,
        ...(extensions?.modules.length && { [EXTENSIONS_VARIABLE]: EXTENSIONS_FILE }),
        ...variables,
        [CONCURRENCY_VARIABLE]: String(NEW_ACCOUNT_CONCURRENCY),
      },
      role,
      logGroup,
    });
  }

  #resolve(resource: Resource): { name: string; arn: string } {
    const { storage, messaging } = this.#props;
    switch (resource.type) {
      case 'table':
        return { name: storage.tables[resource.name].tableName, arn: storage.tables[resource.name].tableArn };
      case 'bucket':
        return {
          name: storage.buckets[resource.name].bucketName,
          arn: storage.buckets[resource.name].bucketArn,
        };
      case 'queue':
        return {
          name: messaging.queue(resource.name).queueUrl,
          arn: messaging.queue(resource.name).queueArn,
        };
      case 'deadLetters':
        return {
          name: messaging.deadLettersOf(resource.name).queueUrl,
          arn: messaging.deadLettersOf(resource.name).queueArn,
        };
      case 'function':
        return { name: this.get(resource.name).functionName, arn: this.get(resource.name).functionArn };
      case 'secrets': {
        const stack = Stack.of(this);
        // The table's generated name tells this deployment from any other in the account.
        const path = `fieldstone/${storage.tables.state.tableName}`;
        return {
          name: `/${path}`,
          arn: stack.formatArn({ service: 'ssm', resource: 'parameter', resourceName: path }),
        };
      }
      case 'sender':
        // The identity may be the address or its domain, and in SES's sandbox the recipients' count too.
        return {
          name: this.#props.mailFrom ?? NO_SENDER,
          arn: Stack.of(this).formatArn({ service: 'ses', resource: 'identity', resourceName: '*' }),
        };
      case 'bus':
        return { name: messaging.bus.eventBusName, arn: messaging.bus.eventBusArn };
    }
  }
}
