import type { ListedCell } from './cell.ts';
import { FORMATION_STATES, type ListedFormation, manifestOf } from './formation.ts';
import { numberOf, objectOf, textOf, timeOf } from './json.ts';
import { outcomeOf } from './runs/mark.ts';

// Each reader gives undefined for a reply that is not what the route should give.

export interface FormationsSnapshot {
  formations: ListedFormation[];
  cursor: number;
}

export function isSeq(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function readFormations(reply: unknown): FormationsSnapshot | undefined {
  const { formations, cursor } = objectOf(reply);
  if (!Array.isArray(formations) || !isSeq(cursor)) return undefined;
  return {
    cursor,
    formations: formations.map(objectOf).flatMap((record) => {
      const id = textOf(record.id);
      const status = textOf(record.status)?.toLowerCase();
      const state = FORMATION_STATES.find((known) => known === status) ?? 'unknown';
      const manifest = manifestOf(objectOf(record.document));
      return id === undefined ? [] : [{ id, name: textOf(record.name), state, manifest }];
    }),
  };
}

const PHASES = ['pending', 'running', 'destroyed'] as const;

export function readCells(reply: unknown): ListedCell[] | undefined {
  const records = Array.isArray(reply) ? reply : (objectOf(reply).cells ?? objectOf(reply).items);
  if (!Array.isArray(records)) return undefined;
  const cells: ListedCell[] = [];
  for (const record of records.map(objectOf)) {
    const id = textOf(record.id);
    if (id === undefined) continue;
    const specId = textOf(record.spec_id);
    cells.push({
      id,
      // The two ids are nearly always equal, and sharing the string saves memory.
      specId: specId === id ? id : specId,
      runId: textOf(record.run_id),
      phase: PHASES.find((phase) => phase === record.state),
      outcome: outcomeOf(record.outcome),
      exitCode: numberOf(record.exit_code),
      startedAt: timeOf(record.started_at),
      endedAt: timeOf(record.destroyed_at),
    });
  }
  return cells;
}

export function readServerVersion(reply: unknown): string | undefined {
  return textOf(objectOf(objectOf(reply).server).version);
}
