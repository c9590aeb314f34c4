export type Bytes = Uint8Array<ArrayBuffer>;

export function bytesOfBase64url(text: string): Bytes | undefined {
  const digits = /^([\w-]*)={0,2}$/.exec(text)?.[1];
  if (digits === undefined || digits.length % 4 === 1) return undefined;
  const binary = atob(digits.replaceAll('-', '+').replaceAll('_', '/'));
  return Uint8Array.from(binary, (byte) => byte.charCodeAt(0));
}
