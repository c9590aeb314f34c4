import { ChevronDown, ChevronRight, Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { endWords } from '../../cellos/end-words.ts';
import type { TreeRow } from '../../cellos/member-tree.ts';
import type { FormationDetail, MemberNode } from '../../engine/answers/formations/formation-detail.ts';
import { count, plural } from '../../lib/words.ts';
import { IconButton, Tag } from '../../ui/controls.tsx';
import { DEEPEST_INDENT, Guides } from '../../ui/guides.tsx';
import { Name } from '../../ui/name.tsx';
import { visible } from '../../ui/text.ts';
import { To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { StateBadge } from '../widgets/state-badge.tsx';
import { foldGraph, type GraphNode } from './graph-folding.ts';
import { hiddenBy, isFailing, pathOf, sharedWords, useFolds } from './member.ts';
import './member-tree.css';

interface LineProps {
  /** The members that the line stands for, and that have no line of their own. */
  hidden: MemberNode[];
  depth: number;
  onToggle(): void;
}

function Member({
  row,
  hidden,
  depth,
  isCoordinator,
  onToggle,
}: LineProps & { row: TreeRow<MemberNode>; isCoordinator: boolean }): ReactNode {
  const { id, cell, authorizedBy, isReportedFailed } = row.node;
  const [name, path, shared] = [visible(id), pathOf(row.node), sharedWords(row.node)];
  const authority = authorizedBy === undefined ? '' : `authorised by ${visible(authorizedBy)}`;
  const failing = hidden.filter(isFailing).length;
  // The indent tells the authoriser, unless it is capped or a chain above is folded.
  const isAuthoriserShown = depth === row.depth && depth <= DEEPEST_INDENT;
  return (
    <li className="row" title={`${name} ${authority}`}>
      <Guides depth={depth} />
      {row.descendants > 0 ? (
        <IconButton
          icon={hidden.length > 0 ? ChevronRight : ChevronDown}
          label={`Members under ${name}`}
          aria-expanded={hidden.length === 0}
          onClick={onToggle}
        />
      ) : (
        <span className="tree-leaf" aria-hidden="true">
          •
        </span>
      )}
      <span className="tree-member row">
        {path ? (
          <To path={path} className="mono clipped" aria-label={name}>
            <Name text={name} />
          </To>
        ) : (
          <span className="mono clipped">
            <Name text={name} />
          </span>
        )}
        {isCoordinator && <Tag tone="accent">coordinator</Tag>}
        {isAuthoriserShown ? <span className="unseen">{authority}</span> : <Tag>{authority}</Tag>}
        {hidden.length > 0 && <Tag>+{count(hidden.length)}</Tag>}
        {failing > 0 && <Tag tone="bad">{count(failing)} failing</Tag>}
        {isReportedFailed && !cell?.cause && <Tag tone="bad">reported failed</Tag>}
        {shared && (
          <Tag
            tone="warn"
            title="Both had a member of this name when the run began, and no event tells whose it is."
          >
            {shared}
          </Tag>
        )}
        {cell?.cause && <span className="muted clipped">{shownText(endWords(cell))}</span>}
      </span>
      <span className="tree-state row">
        {cell ? <StateBadge state={cell.state} /> : <span className="muted">no run seen</span>}
      </span>
    </li>
  );
}

function Group({ hidden, depth, isChain, onToggle }: LineProps & { isChain: boolean }): ReactNode {
  const failing = hidden.filter(isFailing).length;
  return (
    <li className="row">
      <Guides depth={depth} />
      <button type="button" className="row muted tree-more" onClick={onToggle}>
        <Ellipsis />
        {isChain ? `${plural(hidden.length, 'member')} along the way` : plural(hidden.length, 'more member')},{' '}
        {failing > 0 ? `${count(failing)} failing` : 'none seen failing'}
      </button>
    </li>
  );
}

/** The nodes of the graph, as an indented list. */
export function MemberTree({ detail }: { detail: FormationDetail }): ReactNode {
  const { tree, manifest } = detail;
  const [folds, toggle] = useFolds();
  function linesOf(node: GraphNode, depth: number): ReactNode[] {
    const props = { hidden: hiddenBy(node, detail), depth, onToggle: () => toggle(node) };
    const row = node.kind === 'member' ? tree[node.index] : undefined;
    const line = row ? (
      <Member key={node.key} {...props} row={row} isCoordinator={row.node.id === manifest?.coordinator} />
    ) : (
      <Group key={node.key} {...props} isChain={node.kind === 'chain'} />
    );
    return [line, ...node.children.flatMap((child) => linesOf(child, depth + 1))];
  }
  const failing = tree.map(({ node }) => isFailing(node));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <ul className="tree" aria-label="Members" tabIndex={0}>
      {foldGraph(tree, failing, folds).children.flatMap((node) => linesOf(node, 0))}
    </ul>
  );
}
