const waiting: (() => Promise<unknown>)[] = [];

/**
 * The build calls this for every `import()` in the source; see scripts/lib/list-imports.ts.
 * @public
 */
export function listImport(load: () => Promise<unknown>): void {
  waiting.push(load);
}

/** Loads all code that would otherwise come on demand, so that an outage cannot withhold it. */
export async function loadAhead(onProgress: () => void): Promise<void> {
  // What is loaded may list more. A failure is met again, and reported, where the code is needed.
  while (waiting.length > 0)
    await Promise.allSettled(waiting.splice(0).map((load) => load().finally(onProgress)));
}
