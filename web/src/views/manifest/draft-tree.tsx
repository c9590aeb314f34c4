import { CircleX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Draft } from '../../cellos/manifest/admission.ts';
import type { Problem } from '../../cellos/manifest/problem.ts';
import { memberTreeOf } from '../../cellos/member-tree.ts';
import { count, plural } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Card } from '../../ui/layout.tsx';
import { TreeLine } from '../../ui/tree.tsx';
import { shownText } from '../widgets/shown-text.tsx';

const SHOWN = 300;

export function DraftTree({ draft, problems }: { draft: Draft; problems: readonly Problem[] }): ReactNode {
  const members = draft.members.map((member, index) => ({ ...member, index }));
  const rows = memberTreeOf(members, draft.coordinator);
  const faults = new Map(
    problems
      .toReversed()
      .flatMap(({ members = [], kind }) => members.map((member) => [member, kind] as const)),
  );
  return (
    <Card title="Members" note={plural(rows.length, 'member')} isFlush>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls */}
      <ul className="tree" aria-label="Members" tabIndex={0}>
        {rows.slice(0, SHOWN).map(({ node: { id, index, authorizedBy }, depth }) => (
          <li key={index}>
            <TreeLine depth={depth}>
              <span className="mono clipped">{shownText(id) || '""'}</span>
              {authorizedBy && <span className="unseen">authorised by {shownText(authorizedBy)}</span>}

              {id === draft.coordinator && <Tag tone="accent">coordinator</Tag>}
              {faults.has(index) && (
                <Tag tone="bad" icon={CircleX}>
                  {faults.get(index)}
                </Tag>
              )}
            </TreeLine>
          </li>
        ))}
        {rows.length > SHOWN && <li className="muted">{count(rows.length - SHOWN)} more, not drawn</li>}
      </ul>
    </Card>
  );
}
