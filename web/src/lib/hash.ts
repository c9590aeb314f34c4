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

/** Stands for a text that is only ever compared with a few others. A 30-bit integer needs no allocation. */
export function fingerprintOf(text: string | undefined): number | undefined {
  return text === undefined ? undefined : mixText(1, text) & 0x3fffffff;
}
