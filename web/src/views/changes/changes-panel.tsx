import { ArrowRight, Equal, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { setParams } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { Change } from '../../engine/answers/cells/changes.ts';
import { count, plural } from '../../lib/words.ts';
import { Button, IconButton, Tag } from '../../ui/controls.tsx';
import { Empty } from '../../ui/layout.tsx';
import { useShortcuts } from '../../ui/shortcuts.ts';
import { CellLink, FormationLink } from '../widgets/links.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';

const AT_A_TIME = 100;

function Line({ change: { kind, id, name, before, after, isNewRun } }: { change: Change }): ReactNode {
  // What is newer than the moment shown has no page at that moment.
  const params = before === undefined || isNewRun ? { at: undefined } : {};
  return (
    <li className="row">
      {kind === 'cell' ? (
        <CellLink id={id} params={params} />
      ) : (
        <FormationLink id={id} name={name} params={params} />
      )}
      {kind === 'formation' && <Tag>formation</Tag>}
      {isNewRun && <Tag>ran again</Tag>}
      <span className="push muted">{before ?? 'new'}</span>
      <ArrowRight className="muted" role="img" aria-label="is now" />
      <StateBadge state={after} />
    </li>
  );
}

/** What changed between the moment shown and now. */
export function ChangesPanel(): ReactNode {
  const [limit, setLimit] = useState(AT_A_TIME);
  const { answer } = useAnswer('changes', { limit });
  const close = (): void => setParams({ changes: undefined }, { replace: true });
  useShortcuts({ Escape: close });
  return (
    <>
      <div className="view-head row wrap">
        <h2>Changed since this moment</h2>
        {answer && <span className="muted">{count(answer.total)}</span>}
        <IconButton className="push" icon={X} label="Close the changes" onClick={close} />
      </div>
      <div className="view-body">
        <ul className="stack">
          {answer?.listed.map((change) => (
            <Line key={`${change.kind} ${change.id}`} change={change} />
          ))}
          {answer && answer.total > limit && (
            <li>
              <Button onClick={() => setLimit(limit * 3)}>Show more</Button>
            </li>
          )}
          {answer?.total === 0 && (
            <li>
              <Empty icon={Equal} title="No change is known" />
            </li>
          )}
          {answer && answer.unknown > 0 && (
            <li className="muted">
              Left out: {plural(answer.unknown, 'cell or formation', 'cells or formations')} whose state then
              is unknown.
            </li>
          )}
        </ul>
      </div>
    </>
  );
}
