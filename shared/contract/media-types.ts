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
