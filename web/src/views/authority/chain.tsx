import type { ReactNode } from 'react';
import { kindOfRoot, rootWords } from '../../cellos/authority/actor.ts';
import type { Principal, Widening } from '../../cellos/authority/principal.ts';
import { valued } from '../../engine/query/tree.ts';
import { listOf } from '../../lib/words.ts';
import { Notice } from '../../ui/layout.tsx';
import { To } from '../widgets/links.tsx';
import { KINDS } from './kinds.ts';
import { AssumedTag, Scope } from './scope.tsx';

/** Makes outside text fit to show, masked unless the reader has asked. */
export type Show = (text: string) => string;

interface LinkProps {
  kind: keyof typeof KINDS;
  id: string;
  show: Show;
  children: ReactNode;
}

function ChainLink({ kind, id, show, children }: LinkProps): ReactNode {
  const { icon: Icon, words } = KINDS[kind];
  return (
    <li>
      <Icon />
      <div className="row wrap">
        <To path="/events" params={{ q: valued('who', id) }} className="mono wrapped">
          {show(id) || '""'}
        </To>
        <span className="muted">{words}</span>
        {children}
      </div>
    </li>
  );
}

export function Chain(props: {
  principal: Principal;
  widenings: readonly Widening[];
  show: Show;
}): ReactNode {
  const { principal, widenings, show } = props;
  const { root, delegates } = principal;
  // One name may stand twice in a chain, so only its index tells a link from the others.
  const links = delegates.map((delegate, index) => {
    const authoriser = delegates[index - 1]?.id;
    const own = widenings.filter((one) => one.delegate === delegate.id && one.authoriser === authoriser);
    return { ...delegate, index, widened: own.flatMap(({ capabilities }) => capabilities) };
  });
  const warnings = widenings.map(
    ({ delegate, authoriser, capabilities }) =>
      `${show(delegate)} holds ${show(listOf(capabilities, 5))}, which ${show(authoriser)} does not.`,
  );
  return (
    <>
      <ol className="chain" aria-label="Chain of authority, root first">
        <ChainLink kind={kindOfRoot(root)} id={root.id} show={show}>
          {root.kind === 'federated' && (
            <span className="muted wrapped">
              through {root.trustKind} {show(root.trustId)}
            </span>
          )}
        </ChainLink>
        {links.map(({ index, id, scope, isScopeAssumed, widened }) => (
          <ChainLink key={index} kind="delegate" id={id} show={show}>
            <Scope scope={scope} widened={widened} />
            {isScopeAssumed && <AssumedTag />}
          </ChainLink>
        ))}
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
