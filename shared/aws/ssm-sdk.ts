// Lambda's client adds 115 KB to a bundle, and most requests invoke nothing, so it is loaded on first use.
// Loading the package itself that way would keep the bundler from dropping its other commands.
export {
  DeleteParameterCommand,
  GetParameterCommand,
  PutParameterCommand,
  SSMClient,
} from '@aws-sdk/client-ssm';
