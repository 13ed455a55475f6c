/** The images and documents of which a thumbnail is drawn, by extension. */
const PICTURE_EXTENSIONS = new Set(
  'jpg jpeg jpe jfif png apng webp gif avif tif tiff heic heif hif psd psb svg pdf ai'.split(' '),
);

const PICTURE_TYPE =
  /^(image\/(p?jpe?g|a?png|webp|gif|avif|tiff|hei[cf]|svg\+xml|vnd\.adobe\.photoshop)|application\/pdf)\s*(;|$)/i;

/** Whether name or type promise a picture. What the file really is, its bytes decide. */
export function hasPictureType(extension: string | undefined, contentType: string | null): boolean {
  return PICTURE_EXTENSIONS.has(extension ?? '') || PICTURE_TYPE.test(contentType ?? '');
}

/** What browsers play, by extension. They take the other containers of MP4's and WebM's families under these types. */
const PLAYED_TYPES: Record<string, string> = {
  mp4: 'video/mp4',
  m4v: 'video/mp4',
  mov: 'video/mp4',
  webm: 'video/webm',
  mkv: 'video/webm',
  ogv: 'video/ogg',
  mp3: 'audio/mpeg',
  m4a: 'audio/mp4',
  aac: 'audio/aac',
  wav: 'audio/wav',
  flac: 'audio/flac',
  ogg: 'audio/ogg',
  oga: 'audio/ogg',
  opus: 'audio/ogg',
  weba: 'audio/webm',
};

/** The type to play a file as. It is always one of ours, never the uploader's. */
export function playedTypeOf(extension = '', contentType: string | null = null): string | undefined {
  if (Object.hasOwn(PLAYED_TYPES, extension)) return PLAYED_TYPES[extension];
  const declared = contentType?.split(';')[0]?.trim().toLowerCase();
  return Object.values(PLAYED_TYPES).find((type) => type === declared);
}

export const MODEL_EXTENSIONS: string[] = ['glb', 'gltf', 'obj', 'stl', 'fbx'];

/** What a model keeps in files beside it, apart from images. */
export const MODEL_PART_EXTENSIONS: string[] = ['bin', 'mtl'];
