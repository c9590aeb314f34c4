const TIME_TO_START_MS = 60_000;

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), TIME_TO_START_MS);
}

/** Names the file by the present time, in UTC, so that one save does not replace another. */
export function downloadStamped(what: string, extension: string, content: Blob): void {
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(':', '');
  download(`cellos-${what}-${stamp}Z.${extension}`, content);
}
