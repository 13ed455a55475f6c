import { Duration, RemovalPolicy, Size, Stack } from 'aws-cdk-lib';
import { type IGrantable, PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, Function as Lambda, RecursiveLoop, Runtime, Tracing } from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { functionNamed, functionNames, grantsOf, variablesFor } from '../shared/app.ts';
import { CONCURRENCY_VARIABLE, WORKERS_VARIABLE } from '../shared/aws/topology/capacity.ts';
import { type FunctionName, NO_SENDER, type Resource } from '../shared/aws/topology/grants.ts';
import { EXTENSIONS_VARIABLE } from '../shared/features/extensions/load.ts';
import { extensible } from '../shared/features/extensions/topology.ts';
import { acknowledge } from './acknowledge.ts';
import { bundledCode, EXTENSIONS_FILE } from './bundle.ts';
import { constructId } from './naming.ts';
import { joiningVpc, type NetworkProps, type Placement, placementIn } from './network.ts';
import { nativePackagesOf } from './packages.ts';
import type { Sizing } from './sizing.ts';
import { connectTrigger, type TriggerSources } from './triggers.ts';

export interface ExtensionsProps {
  /** TypeScript or JavaScript modules, each with an extension as its default export. Their hooks chain in this order. */
  modules: string[];
  /** Further environment variables, for the extensions to read. */
  variables?: Record<string, string>;
  /** Is called with each function that runs extensions, to give it rights: `(to) => table.grantReadData(to)`. */
  grant?(grantee: IGrantable): void;
}

export interface FunctionsProps extends TriggerSources {
  url: string;
  extensions: ExtensionsProps | undefined;
  mailFrom?: string;
  logRetention: RetentionDays;
  sizing: Sizing;
  network: NetworkProps | undefined;
  tracing: boolean | undefined;
}

/** One function for each in the topology, with a role that allows its grants and nothing else. */
export class Functions extends Construct {
  readonly #props: FunctionsProps;
  readonly #placement: Placement | undefined;
  readonly #made = new Map<FunctionName, Lambda>();

  constructor(scope: Construct, id: string, props: FunctionsProps) {
    super(scope, id);
    this.#props = props;
    this.#placement = props.network && placementIn(this, props.network);
    acknowledge(this, 'L1', 'Node 24 is the long-term release that the tests and the local runner use.');
    for (const name of functionNames)
      connectTrigger(this.get(name), functionNamed(name).trigger, props, props.sizing.of(name));
    for (const name of extensible) props.extensions?.grant?.(this.get(name));
  }

  /** Makes the function on first use, since one may need the name of another. */
  get(name: FunctionName): Lambda {
    const lambda = this.#made.get(name) ?? this.#create(name);
    this.#made.set(name, lambda);
    return lambda;
  }

  #create(name: FunctionName): Lambda {
    const { description, timeoutSeconds, duckDb, loops } = functionNamed(name);
    const { sizing, tracing } = this.#props;
    const { memoryMb, workers, reservedConcurrency } = sizing.of(name);
    const extensions = extensible.includes(name) ? this.#props.extensions : undefined;
    const scope = new Construct(this, constructId(name));
    const logGroup = new LogGroup(scope, 'Logs', {
      retention: this.#props.logRetention,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const role = this.#role(scope, name);
    logGroup.grantWrite(role);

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
      ephemeralStorageSize: duckDb ? Size.gibibytes(10) : undefined,
      timeout: Duration.seconds(timeoutSeconds),
      recursiveLoop: loops ? RecursiveLoop.ALLOW : undefined,
      environment: {
        ...extensions?.variables,
        ...(extensions?.modules.length && { [EXTENSIONS_VARIABLE]: EXTENSIONS_FILE }),
        ...variables,
        [CONCURRENCY_VARIABLE]: String(sizing.concurrency),
        ...(workers && { [WORKERS_VARIABLE]: String(workers) }),
      },
      reservedConcurrentExecutions: reservedConcurrency,
      tracing: tracing ? Tracing.ACTIVE : undefined,
      ...this.#placement,
      role,
      logGroup,
    });
  }

  #role(scope: Construct, name: FunctionName): Role {
    const role = new Role(scope, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    for (const { resource, actions, prefix } of grantsOf(name)) {
      const { arn, alsoChecked = [] } = this.#resolve(resource);
      const resources = [prefix === undefined ? arn : `${arn}/${prefix}*`, alsoChecked].flat();
      role.addToPolicy(new PolicyStatement({ actions, resources }));
    }
    if (this.#placement) role.addToPolicy(joiningVpc());
    acknowledge(
      role,
      'IAM5',
      'Object keys are not known in advance, so a grant covers a prefix. No action has a wildcard.',
    );
    return role;
  }

  #resolve(resource: Resource): { name: string; arn: string; alsoChecked?: string } {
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
      case 'secrets':
        return {
          name: storage.secretsPath,
          arn: Stack.of(this).formatArn({ service: 'ssm', resource: `parameter${storage.secretsPath}` }),
        };
      case 'sender':
        // The identity may be the address or its domain, and in SES's sandbox the recipients' count too.
        return {
          name: this.#props.mailFrom ?? NO_SENDER,
          arn: Stack.of(this).formatArn({ service: 'ses', resource: 'identity', resourceName: '*' }),
          // An identity may have a default configuration set.
          alsoChecked: Stack.of(this).formatArn({
            service: 'ses',
            resource: 'configuration-set',
            resourceName: '*',
          }),
        };
      case 'bus':
        return { name: messaging.bus.eventBusName, arn: messaging.bus.eventBusArn };
    }
  }
}
