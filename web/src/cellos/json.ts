/** Readers for untrusted JSON: a value of the wrong type, or a redacted one, reads as absent. */
export type JsonObject = Readonly<Record<string, unknown>>;

export const REDACTED = '[redacted]';
const EMPTY: JsonObject = Object.freeze({});

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : EMPTY;
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' && value !== REDACTED ? value : undefined;
}

export function numberOf(value: unknown): number | undefined {
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
}

export function textsOf(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => textOf(item) !== undefined) : [];
}

// Date.parse alone finds a date in almost anything, "7" included.
const RFC_3339 = /^\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(?:\.\d+)?(?:[Zz]|[+-]\d\d:\d\d)$/;

export function timeOf(value: unknown): number | undefined {
  return typeof value === 'string' && RFC_3339.test(value) ? numberOf(Date.parse(value)) : undefined;
}

/** Undefined, which no JSON text can mean, when the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
