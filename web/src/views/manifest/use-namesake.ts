import { useStatus } from '../../client/status.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { FormationDetail } from '../../engine/answers/formations/formation-detail.ts';

export interface Namesake {
  /** Why there is no server to ask, if there is none. */
  absence: string | undefined;
  /** Null if no formation has the name, and undefined until that is known. */
  live: FormationDetail | null | undefined;
  /** The server lists it, and so would answer `conflict`. */
  isTaken: boolean;
}

/** The formation that has a draft's name. The name goes only as far as the engine's worker. */
export function useNamesake(name: string | undefined): Namesake {
  const absence = useStatus(({ connection, historyId }) => {
    if (connection === 'file') return 'a saved history is open';
    if (connection === 'signed-out') return 'the console is signed out';
    return historyId === 0 ? 'the server has not answered yet' : undefined;
  });
  const { data } = useAnswer('formation', absence || name === undefined ? null : { key: name });
  // `key` also matches an id, and such a match is no namesake.
  const live = data && data.formation.name !== name ? null : data;
  return { absence, live, isTaken: Boolean(live?.manifest ?? live?.isManifestLost) };
}
