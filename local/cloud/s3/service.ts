import { AwsError, type AwsService, notImplemented, type StreamingRequest } from '../protocol.ts';
import { readDocument } from './bodies.ts';
import { listBuckets, listObjects, listVersions } from './listing.ts';
import { abortUpload, completeUpload, copyPart, createUpload, listParts, uploadPart } from './multipart.ts';
import {
  copyObject,
  deleteObject,
  deleteObjects,
  getAcl,
  getObject,
  getTagging,
  type Handler,
  putObject,
  setAcl,
  setTagging,
} from './objects.ts';
import { S3Request } from './request.ts';
import type { ObjectStore } from './store.ts';
import { parseXml, xmlReply } from './xml.ts';

const exists: Handler = () => ({ status: 200 });

/** In us-east-1, creating a bucket that one owns succeeds. rclone does so before it uploads. */
const createBucket: Handler = (store, request) => {
  request.needs('CreateBucket');
  if (!/^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/.test(request.bucket)) {
    throw new AwsError(400, 'InvalidBucketName', 'The specified bucket is not valid.');
  }
  store.createBucket(request.bucket);
  return { status: 200 };
};

const getVersioning: Handler = (store, request) => {
  request.needs('GetBucketVersioning');
  return xmlReply('VersioningConfiguration', {
    Status: store.isVersioned(request.bucket) ? 'Enabled' : 'Suspended',
  });
};

const setVersioning: Handler = async (store, request) => {
  request.needs('PutBucketVersioning');
  const { Status } = parseXml<{ Status?: string }>(await readDocument(request), 'VersioningConfiguration');
  store.setVersioned(request.bucket, Status === 'Enabled');
  return { status: 200 };
};

/** By method, target, sub-resource, and `copy` if the request names a source. */
const OPERATIONS: Record<string, [name: string, handler: Handler]> = {
  'GET service': ['ListBuckets', listBuckets],
  'HEAD bucket': ['HeadBucket', exists],
  'PUT bucket': ['CreateBucket', createBucket],
  'GET bucket': ['ListObjects', listObjects],
  'GET bucket location': ['GetBucketLocation', () => xmlReply('LocationConstraint', {})],
  'GET bucket versioning': ['GetBucketVersioning', getVersioning],
  'PUT bucket versioning': ['PutBucketVersioning', setVersioning],
  'GET bucket versions': ['ListObjectVersions', listVersions],
  'POST bucket delete': ['DeleteObjects', deleteObjects],
  'HEAD object': ['HeadObject', getObject],
  'GET object': ['GetObject', getObject],
  'PUT object': ['PutObject', putObject],
  'PUT object copy': ['CopyObject', copyObject],
  'DELETE object': ['DeleteObject', deleteObject],
  'GET object acl': ['GetObjectAcl', getAcl],
  'PUT object acl': ['PutObjectAcl', setAcl],
  'GET object tagging': ['GetObjectTagging', getTagging],
  'PUT object tagging': ['PutObjectTagging', setTagging],
  'DELETE object tagging': ['DeleteObjectTagging', setTagging],
  'POST object uploads': ['CreateMultipartUpload', createUpload],
  'PUT object uploadId': ['UploadPart', uploadPart],
  'PUT object uploadId copy': ['UploadPartCopy', copyPart],
  'GET object uploadId': ['ListParts', listParts],
  'POST object uploadId': ['CompleteMultipartUpload', completeUpload],
  'DELETE object uploadId': ['AbortMultipartUpload', abortUpload],
};

/** Any other name in a query selects a sub-resource, and so another operation. */
const ARGUMENTS = new RegExp(
  '^(x-amz-.*|response-.*|x-id|versionId|partNumber|list-type|prefix|delimiter|max-keys|max-parts|max-buckets|' +
    'encoding-type|fetch-owner|continuation-token|start-after|marker|key-marker|version-id-marker|part-number-marker)$',
  'i',
);

function signatureOf(request: S3Request): string {
  const target = (request.key && 'object') || (request.bucket && 'bucket') || 'service';
  const subResources = [...request.query.keys()].filter((name) => !ARGUMENTS.test(name));
  const copy = request.header('x-amz-copy-source') ? ['copy'] : [];
  return [request.message.method, target, ...subResources, ...copy].join(' ');
}

export function s3Service(store: ObjectStore): AwsService<StreamingRequest> {
  return {
    describeError: ({ status, code, message }) => xmlReply('Error', { Code: code, Message: message }, status),
    prepare(awsRequest) {
      const request = new S3Request(awsRequest);
      const [operation, handler] = OPERATIONS[signatureOf(request)] ?? [];
      if (!operation || !handler) throw notImplemented(`S3's "${signatureOf(request)}"`);
      if (request.bucket && operation !== 'CreateBucket' && !store.buckets.has(request.bucket)) {
        throw new AwsError(
          404,
          'NoSuchBucket',
          `The local cloud has only the buckets ${[...store.buckets.keys()].join(' and ')}.`,
        );
      }
      const input = {
        Bucket: request.bucket,
        Key: request.key,
        Prefix: request.param('prefix'),
        ContentMD5: request.header('content-md5'),
      };
      return { operation, input, permissions: request.permissions, perform: () => handler(store, request) };
    },
  };
}
