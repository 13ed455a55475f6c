import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { TEXTRACT_VARIABLE } from '../shared/features/extraction/topology.ts';

/** Lets the extract function ask Amazon Textract about invoices, which is billed by the page. */
export function enableTextract(extract: Lambda): void {
  extract.addEnvironment(TEXTRACT_VARIABLE, 'on');
  // The action has no resource of its own.
  extract.addToRolePolicy(new PolicyStatement({ actions: ['textract:AnalyzeExpense'], resources: ['*'] }));
}
