/** Saves what a signed URL answers. It answers as an attachment, so the page stays. */
export function saveFrom(url: string): void {
  // With `download`, the browser does not take this for leaving the page and its unsaved changes.
  Object.assign(document.createElement('a'), { href: url, download: '', rel: 'noreferrer' }).click();
}
