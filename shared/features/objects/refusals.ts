import { isThrottled, statusOf } from '../../aws/clients.ts';
import { Problem } from '../../util/errors.ts';

const BUCKET_REFUSED = 'bucket_refused';

/** An answer of a share's bucket that no retry will change. */
class BucketRefusal extends Problem {
  /** As on the SDK's error, for callers to whom a certain status is no fault. */
  readonly $metadata: { httpStatusCode: number | undefined };

  constructor(error: Error, detail: string) {
    super(409, BUCKET_REFUSED, detail);
    this.name = error.name;
    this.$metadata = { httpStatusCode: statusOf(error) };
  }
}

/** A wrong region, a denial, what the store cannot do, and a full quota. */
const LASTING_STATUSES = [301, 403, 405, 501, 507];

/** The families of S3's codes for a 400 that say that the request is wrong, and was not just damaged on its way. */
const LASTING_CODES =
  /^(KMS|Invalid|Malformed|Missing|Unsupported|Unresolvable|Entity|TooMany|Quota|AccessControl|Authorization|KeyTooLong|MetadataTooLarge)/;

/** S3's own messages hold the ARNs of roles and keys, which are not for everyone who gets the refusal. */
const ADVICE: [RegExp, string][] = [
  [/^KMS/, 'Its KMS key cannot be used. It may be disabled, or waiting to be deleted.'],
  [/^InvalidObjectState$/, 'The object is archived, and must be restored first.'],
  [/^(InvalidAccessKeyId|SignatureDoesNotMatch)$/, "Check the share's access key and secret."],
  [/^AccessDenied$/, "A bucket policy, a KMS key's policy or Object Lock may forbid it."],
];

/** The answer to a HEAD has no body, and so no code. */
function describeHead(status: number): string {
  return status === 400
    ? "The bucket answered 400 for this object. It may be encrypted with a customer's own key (SSE-C), which Fieldstone does not have."
    : `The bucket denies access to this object (${status}).`;
}

function describe({ name, message }: Error): string {
  const advice = ADVICE.find(([code]) => code.test(name))?.[1];
  const explanation = advice ?? (/arn:|^UnknownError$/.test(message) ? '' : message);
  return `The bucket answered ${name}. ${explanation}`.trim();
}

/** The refusal that an error of S3 is, or else the error itself. */
export function asRefusal(error: Error, isHead: boolean): Error {
  const status = statusOf(error) ?? 0;
  if (isThrottled(error) || error.name === 'RequestTimeTooSkewed') return error;
  const isWrongRequest = status === 400 && (isHead || LASTING_CODES.test(error.name));
  if (!isWrongRequest && !LASTING_STATUSES.includes(status) && error.name !== 'NoSuchBucket') return error;
  return new BucketRefusal(error, isHead ? describeHead(status) : describe(error));
}

export function isRefusal(error: unknown): boolean {
  return error instanceof Problem && error.code === BUCKET_REFUSED;
}
