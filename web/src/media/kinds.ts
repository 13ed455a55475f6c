import type { File } from '../../../shared/contract/files.ts';
import { hasPictureType, MODEL_EXTENSIONS, playedTypeOf } from '../../../shared/contract/media-types.ts';
import { extensionOf } from '../model/columns.ts';

export type Medium = 'image' | 'pdf' | 'video' | 'audio' | 'model';

export function mediumOf({ kind, name, contentType }: File): Medium | undefined {
  if (kind === 'folder') return undefined;
  const extension = extensionOf(name);
  if (MODEL_EXTENSIONS.includes(extension)) return 'model';
  if (extension === 'pdf' || contentType?.startsWith('application/pdf')) return 'pdf';
  if (extension === 'bmp' || hasPictureType(extension, contentType)) return 'image';
  return playedTypeOf(extension, contentType)?.split('/')[0] as Medium | undefined;
}

/** Whether people know the file by its look, more than by its name. */
export function isVisual(file: File): boolean {
  return ['image', 'video', 'model'].includes(mediumOf(file) ?? '');
}

/** Whether a browser can show the image itself, and not only its thumbnail. */
export function isWebImage({ name, contentType }: File): boolean {
  const described = `${contentType?.split(';')[0]} .${extensionOf(name)}`;
  return /^image\/(png|jpeg|gif|webp|avif|bmp) |\.(png|jpe?g|gif|webp|avif|bmp)$/.test(described);
}

/** Differs when the file has other content. */
export function contentKeyOf({ id, size, modifiedAt }: File): string {
  return `${id} ${size} ${modifiedAt}`;
}
