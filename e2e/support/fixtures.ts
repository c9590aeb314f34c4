import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { CloudEvent } from '../../demo/cloud-event.ts';

export function fixturePath(name: string): string {
  return fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
}

/** What the real programs published in `npm run record:real`. */
export function recordedEvents(): { seq: number; event: CloudEvent }[] {
  const lines = readFileSync(fixturePath('events.jsonl'), 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line));
}
