/** RFC 6266: a plain stand-in for old clients, and the real name percent-encoded. */
export function attachmentNamed(name: string): string {
  const plain = name.replace(/[^\w .+=-]/g, '_');
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`;
}
