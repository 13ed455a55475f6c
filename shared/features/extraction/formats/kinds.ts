export type FileKind = 'pdf' | 'office' | 'xml' | 'text' | 'image' | 'model' | 'mesh' | 'media';

export const SNIFFED_BYTES = 1024;

const BY_EXTENSION: Record<FileKind, string> = {
  pdf: 'pdf',
  office: 'docx docm xlsx xlsm pptx pptm odt ods odp',
  xml: 'xml html htm',
  text: 'txt md csv tsv json log',
  image: 'jpg jpeg png gif webp tif tiff bmp heic heif avif',
  model: 'glb gltf',
  mesh: 'obj stl ply',
  media: 'mp3 wav flac ogg oga opus m4a m4b aac aif aiff wma mp4 m4v mov mkv webm wmv ogv 3gp',
};

const BY_SIGNATURE: [RegExp, FileKind][] = [
  [/^\s*%PDF-/, 'pdf'],
  [/^(\xff\xd8\xff|\x89PNG|GIF8[79]a|RIFF.{4}WEBP|II\*\0|MM\0\*|.{4}ftyp(hei[cx]|mif1|avif))/s, 'image'],
  [/^glTF[^\w ]/, 'model'],
  [/^ply\r?\nformat /, 'mesh'],
  [/^(ID3[^\w ]|fLaC|OggS|RIFF.{4}WAVE|.{4}ftyp)/s, 'media'],
];

/** A file's first bytes decide where they can, since names are often wrong or missing. */
export function kindOf(
  head: Uint8Array,
  extension = '',
  contentType: string | null = null,
): FileKind | undefined {
  const start = Buffer.from(head.subarray(0, SNIFFED_BYTES)).toString('latin1');
  const signed = BY_SIGNATURE.find(([signature]) => signature.test(start))?.[1];
  const named = Object.entries(BY_EXTENSION).find(([, list]) => list.split(' ').includes(extension));
  if (signed ?? named) return signed ?? (named?.[0] as FileKind);
  if (/^(\xef\xbb\xbf)?\s*<\?xml/.test(start)) return 'xml';
  if (contentType?.includes('officedocument')) return 'office';
  return contentType?.startsWith('text/') ? 'text' : undefined;
}
