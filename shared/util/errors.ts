/** One thing that is wrong with a request. */
export interface Fault {
  field?: string;
  code: string;
  detail: string;
}

/** A refusal that the caller can act on. Any other error is ours, and is worth a retry. */
export class Problem extends Error {
  readonly status: number;
  readonly code: string;
  readonly errors: Fault[];

  constructor(status: number, code: string, detail: string, errors: Fault[] = []) {
    super(detail);
    this.name = 'Problem';
    this.status = status;
    this.code = code;
    this.errors = errors;
  }
}

const FAULTS_IN_SUMMARY = 3;

function summarize(faults: Fault[]): string {
  const first = faults
    .slice(0, FAULTS_IN_SUMMARY)
    .map(({ field, detail }) => (field ? `${field}: ${detail}` : detail));
  const rest = faults.length - first.length;
  return rest > 0 ? `${first.join(' ')} And ${rest} more.` : first.join(' ');
}

export function refused(status: number, code: string, faults: Fault[]): Problem {
  return new Problem(status, code, summarize(faults), faults);
}

export function invalid(code: string, faults: Fault[]): Problem {
  return refused(422, code, faults);
}

/** A 422 with a single fault. */
export function invalidField(field: string, code: string, detail: string): Problem {
  return invalid(code, [{ field, code, detail }]);
}

/** What a refusal names as wrong, or else the refusal itself as one fault. */
export function faultsOf({ errors, code, message }: Problem): Fault[] {
  return errors.length > 0 ? errors : [{ code, detail: message }];
}

export function notFound(what: string): Problem {
  return new Problem(404, 'not_found', `There is no ${what}.`);
}

export function forbidden(detail: string): Problem {
  return new Problem(403, 'forbidden', detail);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
