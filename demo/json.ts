import stringify from 'safe-stable-stringify';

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
export const sortedJson = (value: unknown): string => stringify(value) ?? 'null';
