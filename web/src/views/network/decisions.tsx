import type { ReactNode } from 'react';
import { LAYERS, type Layer, type Tally } from '../../cellos/network/tally.ts';
import { count } from '../../cellos/words.ts';
import { Fact, Facts } from '../../ui/layout.tsx';

const NAMES: Record<Layer, string> = {
  connection: 'Connections',
  flow: 'Packet flows',
  lookup: 'Look-ups',
  notice: 'Look-up notices',
  rule: 'Declared in specs',
};

/** Allowed and denied, at each layer that has reported. */
export function Decisions({ tally }: { tally: Tally }): ReactNode {
  const facts = LAYERS.flatMap((layer, index) => {
    const allowed = tally.allowed[index] ?? 0;
    const denied = tally.denied[index] ?? 0;
    if (allowed + denied === 0) return [];
    return (
      <Fact key={layer} name={NAMES[layer]}>
        {count(allowed)} allowed, {count(denied)} denied
        {layer === 'rule' && <span className="muted"> · restated at set-up, not attempts</span>}
      </Fact>
    );
  });
  return facts.length > 0 ? <Facts>{facts}</Facts> : <p className="muted">No connection was reported.</p>;
}
