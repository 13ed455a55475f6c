import type { ReadableStream } from 'node:stream/web';
import type { DocumentRequest } from './read-document.ts';

/** What a reading thread can be asked. Each loads its libraries on first use. */
export const readingTasks = {
  document: async (request: DocumentRequest) => (await import('./read-document.ts')).readDocument(request),
  photo: async (bytes: Uint8Array) => (await import('../formats/photo.ts')).readPhoto(bytes),
  model: async (bytes: Uint8Array) => (await import('../formats/gltf.ts')).readGltf(bytes),
  mesh: async (bytes: Uint8Array) => (await import('../formats/meshes.ts')).readMesh(bytes),
  media: async ({
    content,
    name,
    size,
  }: {
    content: ReadableStream<Uint8Array>;
    name: string;
    size: number;
  }) => (await import('../formats/media.ts')).readMedia(content, name, size),
  singlePages: async ({ bytes, most }: { bytes: Uint8Array; most: number }) =>
    (await import('../formats/pdf-pages.ts')).singlePages(bytes, most),
};

export type TaskName = keyof typeof readingTasks;
export type TaskInput<Name extends TaskName> = Parameters<(typeof readingTasks)[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof readingTasks)[Name]>>;
