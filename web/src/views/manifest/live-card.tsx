import { type ReactNode, useMemo } from 'react';
import type { JsonObject } from '../../cellos/json.ts';
import { differenceOf } from '../../cellos/manifest/difference.ts';
import { Card, Notice } from '../../ui/layout.tsx';
import { useAt } from '../shared/address.ts';
import { useStatus } from '../shared/engine.ts';
import { FormationLink } from '../shared/links.tsx';
import { FormationBadge } from '../shared/state-badge.tsx';
import { useAnswer } from '../shared/use-answer.ts';
import { Listing } from './listing.tsx';

function Difference({ liveJson, document }: { liveJson: string; document: JsonObject }): ReactNode {
  const lines = useMemo(() => differenceOf(liveJson, document), [liveJson, document]);
  if (lines === undefined) return <p>The two have too little in common to list the changes.</p>;
  if (lines.length === 0) return <p>No difference: the server stores this very manifest.</p>;
  return (
    <>
      <p className="muted">− live, + yours. Both are in the flat shape, as the server stores them.</p>
      <Listing label="Difference" lines={lines} isDiff />
    </>
  );
}

/** Compares a draft with the formation of its name. The name goes only as far as the engine's worker. */
export function LiveCard({ name, document }: { name: string; document: JsonObject }): ReactNode {
  const connection = useStatus((status) => (status.historyId === 0 ? 'none' : status.connection));
  const hasServer = connection === 'live' || connection === 'reconnecting';
  const isPast = useAt() !== undefined;
  const { data } = useAnswer('formation', hasServer ? { key: name } : null);
  // The key also finds a formation by its id.
  const live = data?.formation.name === name ? data : undefined;
  const tools = live && (
    <>
      <FormationLink {...{ id: live.formation.id, name }} />
      <FormationBadge formation={live.formation} />
    </>
  );
  return (
    <Card title="Live formation" tools={tools}>
      {!hasServer && (
        <p className="muted">
          There is no live formation to compare with:{' '}
          {connection === 'file' ? 'a saved history is open.' : 'the console is not signed in to a server.'}
        </p>
      )}
      {data !== undefined && !live && (
        <p className="muted">No formation {isPast ? 'had this name at this event.' : 'has this name.'}</p>
      )}
      {(live?.manifest || live?.isManifestLost) && (
        <Notice tone="warn" title="The name is taken.">
          The server never updates a formation, nor frees a deleted one’s name. It would answer{' '}
          <code>conflict</code> to a manifest that passes. Choose another name.
        </Notice>
      )}
      {live?.manifest && <Difference liveJson={live.manifest.json} document={document} />}
      {live && !live.manifest && (
        <p className="muted">
          Its manifest is not known, so there is nothing to compare. A restart loses them.
        </p>
      )}
    </Card>
  );
}
