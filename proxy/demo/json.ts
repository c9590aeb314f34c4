export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The real server re-serialises whatever it relays, which puts keys in order at every depth. */
export function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isObject(value)) return value;
  const sorted: JsonObject = {};
  for (const key of Object.keys(value).sort()) {
    const child = withSortedKeys(value[key]);
    // Assigning to `__proto__` would set the prototype and lose the key.
    if (key === '__proto__') Object.defineProperty(sorted, key, { value: child, enumerable: true });
    else sorted[key] = child;
  }
  return sorted;
}
