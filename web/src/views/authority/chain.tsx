import type { ReactNode } from 'react';
import { kindOfRoot, rootWords } from '../../cellos/authority/actor.ts';
import type { Principal, Widening } from '../../cellos/authority/principal.ts';
import { valued } from '../../engine/query/tree.ts';
import { listOf } from '../../lib/words.ts';
import { Notice } from '../../ui/layout.tsx';
import { TreeLine } from '../../ui/tree.tsx';
import { To } from '../widgets/links.tsx';
import { KINDS } from './kinds.tsx';
import { Scope } from './scope.tsx';

/** Makes outside text fit to show, masked unless the reader has asked. */
export type Show = (text: string) => string;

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
      <TreeLine depth={depth} mark={KINDS[kind].icon}>
        <To path="/events" params={{ q: valued('who', id) }} className="mono wrapped">
          {show(id) || '""'}
        </To>
        <span className="muted">{KINDS[kind].words}</span>
        {details}
      </TreeLine>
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
