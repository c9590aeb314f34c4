import { ChevronDown, ChevronRight, Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { endWords } from '../../cellos/end-words.ts';
import type { TreeRow } from '../../cellos/member-tree.ts';
import type { FormationDetail, MemberNode } from '../../engine/answers/formations/formation-detail.ts';
import { count, plural } from '../../lib/words.ts';
import { IconButton, Tag } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';
import { DEEPEST_INDENT, TreeLine } from '../../ui/tree.tsx';
import { NameLink } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import { foldGraph, type GraphNode } from './graph-folding.ts';
import { hiddenBy, isFailing, pathOf, sharedWords, useFolds } from './member.ts';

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
  const toggle = (
    <IconButton
      icon={hidden.length > 0 ? ChevronRight : ChevronDown}
      label={`Members under ${name}`}
      aria-expanded={hidden.length === 0}
      onClick={onToggle}
    />
  );
  return (
    <li className="row" title={`${name} ${authority}`}>
      <TreeLine depth={depth} mark={row.descendants > 0 ? toggle : undefined}>
        <NameLink path={path} text={name} />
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
      </TreeLine>
      {cell ? <StateBadge state={cell.state} /> : <span className="muted">no run seen</span>}
    </li>
  );
}

function Group({ hidden, depth, isChain, onToggle }: LineProps & { isChain: boolean }): ReactNode {
  const failing = hidden.filter(isFailing).length;
  return (
    <li>
      <TreeLine depth={depth} mark={<Ellipsis />}>
        <button type="button" className="muted" onClick={onToggle}>
          {isChain
            ? `${plural(hidden.length, 'member')} along the way`
            : plural(hidden.length, 'more member')}
          , {failing > 0 ? `${count(failing)} failing` : 'none seen failing'}
        </button>
      </TreeLine>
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
