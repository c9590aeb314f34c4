import type { ReactNode } from 'react';
import { LAYERS, type Layer } from '../../cellos/network/decision.ts';
import type { HostRow } from '../../engine/answers/network/network.ts';
import { count } from '../../lib/words.ts';
import { Fact, Facts } from '../../ui/layout.tsx';
import { Addresses } from './addresses.tsx';
import { AttemptsLink } from './attempts-link.tsx';

const ATTEMPTED = { yes: 'allowed', no: 'denied' };

/** Only an attempt is called denied, so that the word counts the same everywhere. */
const WORDS: Record<Layer, { name: string; yes: string; no: string; remark?: string }> = {
  connection: { name: 'Connections', ...ATTEMPTED },
  flow: { name: 'Packet flows', ...ATTEMPTED },
  lookup: { name: 'Look-ups', ...ATTEMPTED },
  notice: { name: 'Look-up notices', yes: 'passed on', no: 'refused', remark: 'they repeat look-ups' },
  rule: { name: 'Declared in specs', yes: 'allowed', no: 'blocked', remark: 'rules, not attempts' },
};

function Counts({ tally, layer }: { tally: HostRow; layer: Layer }): ReactNode {
  const { name, yes, no, remark } = WORDS[layer];
  const denied = tally.denied[LAYERS.indexOf(layer)] ?? 0;
  const words = `${denied === 0 ? 'none' : count(denied)} ${no}`;
  return (
    <Fact name={name}>
      {count(tally.allowed[LAYERS.indexOf(layer)] ?? 0)} {yes},{' '}
      <AttemptsLink of={tally} causes={['denied']} layers={[layer]} count={denied}>
        {words}
      </AttemptsLink>
      {remark && <span className="muted"> · {remark}</span>}
    </Fact>
  );
}

/** Allowed and denied, at each layer that has reported. */
export function Decisions({ tally }: { tally: HostRow }): ReactNode {
  const { allowed, denied, via, sharedBy } = tally;
  const total = (layer: Layer): number =>
    (allowed[LAYERS.indexOf(layer)] ?? 0) + (denied[LAYERS.indexOf(layer)] ?? 0);
  // Notices repeat look-ups, so they are shown only when they outnumber them.
  const layers = LAYERS.filter((layer) => total(layer) > (layer === 'notice' ? total('lookup') : 0));
  if (layers.length === 0) return <p className="muted">No connection was reported.</p>;
  return (
    <Facts>
      {layers.map((layer) => (
        <Counts key={layer} tally={tally} layer={layer} />
      ))}
      {via && (
        <Fact name="By address">
          <Addresses of={via} />
          <span className="muted"> · counted here by inference, as this name resolved to it</span>
        </Fact>
      )}
      {sharedBy && (
        <Fact name="Shared by">
          <Addresses of={sharedBy} />
          <span className="muted"> · the events do not tell which was meant</span>
        </Fact>
      )}
    </Facts>
  );
}
