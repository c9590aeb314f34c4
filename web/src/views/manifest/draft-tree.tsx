import { CircleX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Draft } from '../../cellos/manifest/admission.ts';
import type { Problem } from '../../cellos/manifest/problem.ts';
import { memberTreeOf } from '../../cellos/member-tree.ts';
import { count, plural } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Card } from '../../ui/layout.tsx';
import { shownText } from '../widgets/shown-text.ts';

const SHOWN = 300;
const INDENT = 20;
const MAX_INDENTS = 8;

export function DraftTree({ draft, problems }: { draft: Draft; problems: readonly Problem[] }): ReactNode {
  const members = draft.members.map((member, index) => ({ ...member, index }));
  const rows = memberTreeOf(members, draft.coordinator);
  const faults = new Map(
    problems
      .toReversed()
      .flatMap(({ members = [], kind }) => members.map((member) => [member, kind] as const)),
  );
  return (
    <Card title="Members" tools={<span className="muted push">{plural(rows.length, 'member')}</span>} isFlush>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls */}
      <ul className="draft-tree" aria-label="Members" tabIndex={0}>
        {rows.slice(0, SHOWN).map(({ node: { id, index, authorizedBy }, depth }) => (
          <li key={index} className="row">
            <span className="draft-guides" style={{ width: Math.min(depth, MAX_INDENTS) * INDENT }} />
            <span className="mono clipped">{shownText(id) || '""'}</span>
            {authorizedBy && <span className="unseen">authorised by {shownText(authorizedBy)}</span>}
            {depth > MAX_INDENTS && <Tag>depth {depth}</Tag>}
            {id === draft.coordinator && <Tag tone="accent">coordinator</Tag>}
            {faults.has(index) && (
              <Tag tone="bad" icon={CircleX}>
                {faults.get(index)}
              </Tag>
            )}
          </li>
        ))}
        {rows.length > SHOWN && <li className="row muted">{count(rows.length - SHOWN)} more, not drawn</li>}
      </ul>
    </Card>
  );
}
