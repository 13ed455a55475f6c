import { CfnOutput } from 'aws-cdk-lib';
import { Construct } from 'constructs';

/** By name: the value, and what it is for. One without a value is left out. */
export type OutputValues = Record<string, [value: string | undefined, description: string]>;

export class Outputs extends Construct {
  readonly #all: CfnOutput[];

  constructor(scope: Construct, id: string, values: OutputValues) {
    super(scope, id);
    this.#all = Object.entries(values).flatMap(([name, [value, description]]) =>
      value === undefined ? [] : [new CfnOutput(this, name, { value, description })],
    );
  }

  /** Drops the construct's path from the names. In someone else's stack, they might be taken. */
  usePlainNames(): void {
    for (const output of this.#all) output.overrideLogicalId(output.node.id);
  }
}

/**
 * A line that sh, cmd and PowerShell read alike. The AWS CLI only writes a function's answer to a file, and Windows
 * has no /dev/stdout. Whoever deploys has Node, where these modules need no import.
 */
export function printingAnswerOf(functionName: string, region: string): string {
  const steps = [
    "dir=fs.mkdtempSync(os.tmpdir()+'/fieldstone')",
    `child_process.execSync('aws lambda invoke --region ${region} --function-name ${functionName} token',{cwd:dir})`,
    "console.log(fs.readFileSync(dir+'/token','utf8'))",
    'fs.rmSync(dir,{recursive:true})',
  ];
  return `node -e "${steps.join(';')}"`;
}
