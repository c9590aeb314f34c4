import { type ReactNode, useMemo } from 'react';
import type { JsonObject } from '../../cellos/json.ts';
import { differenceOf } from '../../cellos/manifest/difference.ts';
import { useAt } from '../../client/address.ts';
import { Card } from '../../ui/layout.tsx';
import { FormationLink } from '../widgets/links.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import { Listing } from './listing.tsx';
import type { Namesake } from './use-namesake.ts';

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

export function LiveCard({ namesake, document }: { namesake: Namesake; document: JsonObject }): ReactNode {
  const { absence, live } = namesake;
  const isPast = useAt() !== undefined;
  const tools = live && (
    <>
      <FormationLink id={live.formation.id} name={live.formation.name} />
      <StateBadge state={live.formation.state} />
    </>
  );
  return (
    <Card title="Live formation" tools={tools}>
      {absence && <p className="muted">There is no live formation to compare with: {absence}.</p>}
      {live === null && (
        <p className="muted">No formation {isPast ? 'had this name at this event.' : 'has this name.'}</p>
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
