import { useAt } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { FormationDetail } from '../../engine/answers/formations/formation-detail.ts';
import type { Status } from '../../engine/status.ts';

export interface Namesake {
  /** Why there is no server to compare with, if there is none. */
  absence: string | undefined;
  /** Null if no formation has the name at the moment shown, and undefined until that is known. */
  live: FormationDetail | null | undefined;
  /** The server would answer `conflict`. */
  isTaken: boolean;
  /** Why the name cannot be called free, though no formation is known to have it. */
  doubt: string | undefined;
}

function absenceOf({ connection, historyId }: Status): string | undefined {
  if (connection === 'file') return 'a saved history is open';
  if (connection === 'signed-out') return 'the console is signed out';
  return historyId === 0 ? 'the server has not answered yet' : undefined;
}

function stalenessOf({ connection, unfilled, droppedFormations }: Status): string | undefined {
  if (connection !== 'live' || unfilled > 0) return 'the console is not in step with the server';
  return droppedFormations > 0 ? 'the server has more formations than the console keeps' : undefined;
}

/** The formation that has a draft's name. The name goes only as far as the engine's worker. */
export function useNamesake(name: string | undefined): Namesake {
  const absence = useStatus(absenceOf);
  const staleness = useStatus(stalenessOf);
  const past = useAt() === undefined ? undefined : 'the page shows a past moment';
  const { answer, isBehind } = useAnswer('formation', absence || name === undefined ? null : { key: name });
  // `key` also matches an id, and such a match is no namesake.
  const live = answer && answer.formation.name !== name ? null : answer;
  const waiting = live === undefined || isBehind ? 'the answer has not come yet' : undefined;
  return { absence, live, isTaken: Boolean(live), doubt: absence ?? past ?? staleness ?? waiting };
}
