import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { kindOfRoot, rootWords } from '../../cellos/authority/actor.ts';
import type { Principal, Widening } from '../../cellos/authority/principal.ts';
import { valued } from '../../engine/query/tree.ts';
import { listOf } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { DEEPEST_INDENT, Guides } from '../../ui/guides.tsx';
import { Notice } from '../../ui/layout.tsx';
import { To } from '../widgets/links.tsx';
import { KINDS } from './kinds.ts';
import { Scope } from './scope.tsx';

/** Makes outside text fit to show, masked unless the reader has asked. */
export type Show = (text: string) => string;

/** One link of a chain of authority, indented under its authoriser. */
export function LinkLine({
  depth,
  icon: Icon,
  children,
}: {
  depth: number;
  icon: LucideIcon;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="authority-who row marked">
      <Guides depth={depth} />
      <Icon />
      <div className="row wrap">
        {children}
        {depth > DEEPEST_INDENT && <Tag>depth {depth}</Tag>}
      </div>
    </div>
  );
}

export function Chain(props: {
  principal: Principal;
  widenings: readonly Widening[];
  show: Show;
}): ReactNode {
  const { principal, widenings, show } = props;
  const { root, delegates } = principal;
  const link = (depth: number, kind: keyof typeof KINDS, id: string, details: ReactNode): ReactNode => (
    // One name may stand twice in a chain, so only its depth tells a link from the others.
    <li key={depth}>
      <LinkLine depth={depth} icon={KINDS[kind].icon}>
        <To path="/events" params={{ q: valued('who', id) }} className="mono wrapped">
          {show(id) || '""'}
        </To>
        <span className="muted">{KINDS[kind].words}</span>
        {details}
      </LinkLine>
    </li>
  );
  const trust = root.kind === 'federated' && (
    <span className="muted wrapped">
      through {root.trustKind} {show(root.trustId)}
    </span>
  );
  const warnings = widenings.map(
    ({ delegate, authoriser, capabilities }) =>
      `${show(delegate)} holds ${show(listOf(capabilities, 5))}, which ${show(authoriser)} does not.`,
  );
  return (
    <>
      <ol aria-label="Chain of authority, root first">
        {link(0, kindOfRoot(root), root.id, trust)}
        {delegates.map(({ id, scope, isScopeAssumed }, index) => {
          const own = widenings.filter(
            (one) => one.delegate === id && one.authoriser === delegates[index - 1]?.id,
          );
          const widened = own.flatMap(({ capabilities }) => capabilities);
          return link(
            index + 1,
            'delegate',
            id,
            <Scope scope={scope} widened={widened} isAssumed={isScopeAssumed} />,
          );
        })}
      </ol>
      <p className="muted">{rootWords(root)}.</p>
      {warnings.length > 0 && (
        <Notice tone="bad" title="Wider than its authoriser.">
          {warnings.join(' ')}
        </Notice>
      )}
    </>
  );
}
