import { Ellipsis, Minus, Network } from 'lucide-react';
import type { ReactNode } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import { endWords } from '../../cellos/end-words.ts';
import type { FormationDetail, MemberNode } from '../../engine/answers/formations/formation-detail.ts';
import { count, plural } from '../../lib/words.ts';
import { Name } from '../../ui/name.tsx';
import { visible } from '../../ui/text.ts';
import { To } from '../widgets/links.tsx';
import { doubtWords } from '../widgets/result.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { STATE_LOOKS, StateBadge } from '../widgets/state-badge.tsx';
import { FORMATION, type GraphNode } from './graph-folding.ts';
import { hiddenBy, isFailing, pathOf, sharedWords } from './member.ts';

interface BoxProps {
  node: GraphNode;
  detail: FormationDetail;
  onUnfold(): void;
}

/** Such as "2 failing, 40 running". */
function tallyOf(members: readonly MemberNode[]): string {
  const labels = members.map((it) => (isFailing(it) ? 'failing' : (it.cell?.state ?? 'with no run seen')));
  return ['failing', ...CELL_STATES, 'with no run seen']
    .map((label) => ({ label, total: labels.filter((it) => it === label).length }))
    .filter(({ total }) => total > 0)
    .map(({ label, total }) => `${count(total)} ${label}`)
    .join(', ');
}

function FoldedBox({ node, detail, onUnfold }: BoxProps): ReactNode {
  const members = hiddenBy(node, detail);
  const tally = tallyOf(members);
  return (
    <button
      type="button"
      className="graph-box graph-group"
      data-tone={members.some(isFailing) ? 'bad' : undefined}
      tabIndex={-1}
      title={`${tally}. Click to show some`}
      onClick={onUnfold}
    >
      <span className="row">
        <Ellipsis />
        {count(members.length)} {node.kind === 'chain' ? 'along the way' : 'more'}
      </span>
      <span className="muted small clipped">{tally}</span>
    </button>
  );
}

function Toggle({ node, detail, onUnfold, name }: BoxProps & { name: string }): ReactNode {
  const members = hiddenBy(node, detail);
  const failing = members.filter(isFailing).length;
  if (members.length === 0 && node.children.length === 0) return null;
  const label =
    members.length > 0
      ? `Unfold ${plural(members.length, 'member')} under ${name}: ${tallyOf(members)}`
      : `Fold ${name}`;
  return (
    <button
      type="button"
      className="tag graph-toggle"
      data-tone={failing > 0 ? 'bad' : 'quiet'}
      tabIndex={-1}
      aria-label={label}
      title={label}
      onClick={onUnfold}
    >
      {members.length > 0 ? `+${count(members.length)}` : <Minus />}
      {failing > 0 && <span>{count(failing)} failing</span>}
    </button>
  );
}

function Member({ member, isCoordinator }: { member: MemberNode; isCoordinator: boolean }): ReactNode {
  const { id, cell, isReportedFailed } = member;
  const name = visible(id);
  const path = pathOf(member);
  const notes = [
    sharedWords(member),
    cell?.cause ? shownText(endWords(cell)) : isReportedFailed && 'reported failed',
    cell?.doubt && cell.state !== 'unknown' && 'inferred',
    isCoordinator && 'coordinator',
  ].filter(Boolean);
  const box = {
    className: 'graph-box',
    'data-tone': isFailing(member) ? 'bad' : cell && STATE_LOOKS[cell.state].tone,
    title: [name, ...notes, cell && doubtWords(cell)].filter(Boolean).join('\n'),
  };
  const content = (
    <>
      <span className="mono clipped">
        <Name text={name} />
      </span>
      <span className="row muted small clipped">
        {cell ? <StateBadge state={cell.state} /> : !isReportedFailed && <span>no run seen</span>}
        <span className="clipped">{notes.join(', ')}</span>
      </span>
    </>
  );
  if (!path) return <div {...box}>{content}</div>;
  return (
    <To path={path} tabIndex={-1} draggable={false} {...box}>
      {content}
    </To>
  );
}

/** One node of the graph. It is left out of the tab order, since the list of members serves the keyboard. */
export function GraphBox(props: BoxProps): ReactNode {
  const { node, detail } = props;
  const { formation, tree, manifest } = detail;
  if (node.kind !== 'member') return <FoldedBox {...props} />;
  const member = node.index === FORMATION ? undefined : tree[node.index]?.node;
  if (member) {
    return (
      <>
        <Member member={member} isCoordinator={member.id === manifest?.coordinator} />
        <Toggle {...props} name={visible(member.id)} />
      </>
    );
  }
  return (
    <div className="graph-box graph-formation" title={visible(formation.name)}>
      <span className="row">
        <Network />
        <strong className="clipped">{visible(formation.name)}</strong>
      </span>
      <span className="row muted small clipped">
        <StateBadge state={formation.state} />
        <span className="clipped">{plural(tree.length, 'member')}</span>
      </span>
    </div>
  );
}
