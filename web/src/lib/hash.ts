/** Folds a whole number into a 32-bit hash. */
export function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export function mixText(hash: number, text = ''): number {
  let mixed = mix(hash, text.length);
  for (let at = 0; at < text.length; at++) mixed = mix(mixed, text.charCodeAt(at));
  return mixed;
}

/** JavaScript engines store a 30-bit integer without allocating. */
export const shortHash = (hash: number): number => hash & 0x3fffffff;

/** Stands for a text that is only ever compared with a few others. */
export function fingerprintOf(text: string | undefined): number | undefined {
  return text === undefined ? undefined : shortHash(mixText(1, text));
}
