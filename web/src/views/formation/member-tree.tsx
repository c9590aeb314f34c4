import { ChevronDown, ChevronRight, Ellipsis } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { endWords } from '../../cellos/end-words.ts';
import { cellPath } from '../../client/paths.ts';
import type { FormationDetail } from '../../engine/answers/formations/formation-detail.ts';
import { count, plural } from '../../lib/words.ts';
import { IconButton, Tag } from '../../ui/controls.tsx';
import { Name } from '../../ui/name.tsx';
import { visible } from '../../ui/text.ts';
import { To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { StateBadge } from '../widgets/state-badge.tsx';
import { type Folds, type Line, linesOf } from './folding.ts';
import './member-tree.css';

const INDENT = 20;
const DEEPEST_INDENT = 8;

function Guides({ depth }: { depth: number }): ReactNode {
  return <span className="tree-guides" style={{ width: Math.min(depth, DEEPEST_INDENT) * INDENT }} />;
}

interface MemberProps {
  line: Line & { kind: 'member' };
  isCoordinator: boolean;
  onToggle(): void;
}

function Member({ line: { row, isOpen, failing }, isCoordinator, onToggle }: MemberProps): ReactNode {
  const { id, cell, authorizedBy, isReportedFailed } = row.node;
  const name = visible(id);
  const authority = authorizedBy === undefined ? '' : `authorised by ${visible(authorizedBy)}`;
  return (
    <li className="row" title={`${name} ${authority}`}>
      <Guides depth={row.depth} />
      {row.descendants > 0 ? (
        <IconButton
          icon={isOpen ? ChevronDown : ChevronRight}
          label={`Members under ${name}`}
          aria-expanded={isOpen}
          onClick={onToggle}
        />
      ) : (
        <span className="tree-leaf" aria-hidden="true">
          •
        </span>
      )}
      {cell ? (
        <To path={cellPath(cell.id)} className="mono clipped" aria-label={name}>
          <Name text={name} />
        </To>
      ) : (
        <span className="mono clipped">
          <Name text={name} />
        </span>
      )}
      {isCoordinator && <Tag tone="accent">coordinator</Tag>}
      {row.depth > DEEPEST_INDENT ? <Tag>{authority}</Tag> : <span className="unseen">{authority}</span>}
      {!isOpen && row.descendants > 0 && <Tag>+{count(row.descendants)}</Tag>}
      {!isOpen && failing > 0 && <Tag tone="bad">{count(failing)} failing</Tag>}
      {isReportedFailed && !cell?.cause && <Tag tone="bad">reported failed</Tag>}
      <span className="push muted clipped">{cell?.cause && shownText(endWords(cell))}</span>
      <span className="tree-state row">
        {cell ? <StateBadge state={cell.state} /> : <span className="muted">no cell seen</span>}
      </span>
    </li>
  );
}

export function MemberTree({ detail: { tree, manifest } }: { detail: FormationDetail }): ReactNode {
  const [folds, setFolds] = useState<Folds>({ open: new Map(), listedWhole: new Set() });
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <ul className="tree" aria-label="Members" tabIndex={0}>
      {linesOf(tree, folds).map((line) =>
        line.kind === 'member' ? (
          <Member
            key={`member ${line.row.node.id}`}
            line={line}
            isCoordinator={line.row.node.id === manifest?.coordinator}
            onToggle={() =>
              setFolds({ ...folds, open: new Map(folds.open).set(line.row.node.id, !line.isOpen) })
            }
          />
        ) : (
          <li key={`more ${line.parentId}`} className="row">
            <Guides depth={line.depth} />
            <button
              type="button"
              className="row muted tree-more"
              onClick={() =>
                setFolds({ ...folds, listedWhole: new Set(folds.listedWhole).add(line.parentId) })
              }
            >
              <Ellipsis />
              {plural(line.members, 'more member')}, none seen failing
            </button>
          </li>
        ),
      )}
    </ul>
  );
}
