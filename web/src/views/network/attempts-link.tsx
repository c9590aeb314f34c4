import type { ReactNode } from 'react';
import type { Cause } from '../../cellos/causes.ts';
import { REDACTED } from '../../cellos/json.ts';
import { ATTEMPTS, LAYERS, type Layer, UNREAD_NAME } from '../../cellos/network/decision.ts';
import { UNNAMED } from '../../cellos/network/refresh.ts';
import type { HostRow } from '../../engine/answers/network/network.ts';
import { allOf, anyOf, not, type Query, term, valued } from '../../engine/query/tree.ts';
import { To } from '../widgets/links.tsx';

// A filter has only so many terms.
const MOST_ADDRESSES = 200;

/** The attempts at one layer that were aimed at a destination. */
function attemptsAt({ name, via = [] }: HostRow, layer: Layer): Query | undefined {
  const attempt = ATTEMPTS[layer];
  if (!attempt) return undefined;
  const path = `data.${attempt.field}`;
  const names = name === UNNAMED ? [UNREAD_NAME, REDACTED] : [name, ...via];
  const isUnnamed = name === UNNAMED && not(term(path, '*'));
  return allOf(term('type', attempt.kind), anyOf(...names.map((value) => valued(path, value)), isUnnamed));
}

interface AttemptsLinkProps {
  of: HostRow;
  causes: readonly Cause[];
  layers?: readonly Layer[];
  count: number;
  children: ReactNode;
}

/** Leads to just the attempts of a destination that went wrong in some way. */
export function AttemptsLink({ of, causes, layers = LAYERS, count, children }: AttemptsLinkProps): ReactNode {
  const ofLayers = layers.flatMap((layer) => attemptsAt(of, layer) ?? []);
  if (count === 0 || ofLayers.length === 0 || (of.via?.length ?? 0) > MOST_ADDRESSES) return children;
  const ofCauses = anyOf(...causes.map((cause) => term('cause', cause)));
  const q = allOf(of.counted, ofCauses, not(term('is', 'copy')), anyOf(...ofLayers));
  return (
    <To path="/events" params={{ q }} className={layers === LAYERS ? undefined : 'link'} data-count={count}>
      {children}
    </To>
  );
}
