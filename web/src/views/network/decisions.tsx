import type { ReactNode } from 'react';
import { LAYERS, type Layer, type Tally } from '../../cellos/network/tally.ts';
import { count } from '../../cellos/words.ts';
import { literal, withTerm } from '../../engine/query/syntax.ts';
import { Fact, Facts } from '../../ui/layout.tsx';
import { To } from '../shared/links.tsx';

const NAMES: Record<Layer, string> = {
  connection: 'Connections',
  flow: 'Packet flows',
  lookup: 'Look-ups',
  notice: 'Look-up notices',
  rule: 'Declared in specs',
};

/** Allowed and denied, at each layer that has reported. */
export function Decisions({ tally, q }: { tally: Tally; q: string }): ReactNode {
  const denials = { q: withTerm(q, `cause:denied ${literal(tally.name)}`) };
  const facts = LAYERS.flatMap((layer, index) => {
    const allowed = tally.allowed[index] ?? 0;
    const denied = tally.denied[index] ?? 0;
    if (allowed + denied === 0) return [];
    return (
      <Fact key={layer} name={NAMES[layer]}>
        {count(allowed)} allowed,{' '}
        {denied === 0 ? (
          'none denied'
        ) : (
          <To path="/events" params={denials} className="link">
            {count(denied)} denied
          </To>
        )}
        {layer === 'rule' && <span className="muted"> · restated at set-up, not attempts</span>}
      </Fact>
    );
  });
  return facts.length > 0 ? <Facts>{facts}</Facts> : <p className="muted">No connection was reported.</p>;
}
