import { join } from 'node:path';
import type { Runner } from './runner.ts';

export function welcome({ connection: { url, token, s3 }, folder }: Runner): string {
  return `
Fieldstone is running at ${url}

Try it from another terminal:

  export FIELDSTONE_URL=${url} FIELDSTONE_TOKEN=${token}
  export AWS_ACCESS_KEY_ID=${s3.accessKeyId} AWS_SECRET_ACCESS_KEY=${s3.secretAccessKey} AWS_DEFAULT_REGION=${s3.region}
  aws --endpoint-url ${s3.endpoint} s3 cp README.md s3://${s3.bucket}/
  curl -H "Authorization: Bearer $FIELDSTONE_TOKEN" "$FIELDSTONE_URL/v1/files?share=files"

These settings are also in ${join(folder, 'connection.json')}. Ctrl-C stops it.
`;
}
