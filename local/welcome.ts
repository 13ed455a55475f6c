import { join } from 'node:path';
import type { Runner } from './runner.ts';

export function welcome({ connection: { url, token, s3, smtp }, folder, sampleTokens }: Runner): string {
  const others = Object.entries(sampleTokens).map((pair) => pair.join(':'));
  return `
Fieldstone is running at ${url}

Sign in to the console:

  ${url}/#token=${token}${others.length > 0 ? `&as=${others.join(',')}` : ''}

Or try it from another terminal:

  export FIELDSTONE_URL=${url} FIELDSTONE_TOKEN=${token}
  export AWS_ACCESS_KEY_ID=${s3.accessKeyId} AWS_SECRET_ACCESS_KEY=${s3.secretAccessKey} AWS_DEFAULT_REGION=${s3.region}
  npx fieldstone ls
  aws --endpoint-url ${s3.endpoint} s3 cp README.md s3://${s3.bucket}/
  curl -H "Authorization: Bearer $FIELDSTONE_TOKEN" "$FIELDSTONE_URL/v1/files?share=files"

Mail for its inboxes goes to smtp://${smtp.host}:${smtp.port}

These settings are also in ${join(folder, 'connection.json')}. Ctrl-C stops it.
`;
}
