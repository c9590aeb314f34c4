import type { ReactNode } from 'react';
import { ATTEMPTS, LAYERS, type Layer, UNREAD_NAME } from '../../cellos/network/decision.ts';
import { UNNAMED } from '../../cellos/network/refresh.ts';
import type { HostTally } from '../../cellos/network/tally.ts';
import { termFor, withTerm } from '../../engine/query/syntax.ts';
import { count } from '../../lib/words.ts';
import { Fact, Facts } from '../../ui/layout.tsx';
import { To } from '../widgets/links.tsx';
import { Addresses } from './addresses.tsx';

const ATTEMPTED = { yes: 'allowed', no: 'denied' };

/** Only an attempt is called denied, so that the word counts the same everywhere. */
const WORDS: Record<Layer, { name: string; yes: string; no: string; remark?: string }> = {
  connection: { name: 'Connections', ...ATTEMPTED },
  flow: { name: 'Packet flows', ...ATTEMPTED },
  lookup: { name: 'Look-ups', ...ATTEMPTED },
  notice: { name: 'Look-up notices', yes: 'passed on', no: 'refused', remark: 'they repeat look-ups' },
  rule: { name: 'Declared in specs', yes: 'allowed', no: 'blocked', remark: 'rules, not attempts' },
};

// A query with more terms would be too long for a URL.
const MOST_TERMS = 50;

/** The query for exactly the denials that are counted at one layer. */
function denialsOf({ name, via = [] }: HostTally, layer: Layer): string | undefined {
  const attempt = ATTEMPTS[layer];
  if (!attempt || via.length > MOST_TERMS) return undefined;
  const path = `data.${attempt.field}`;
  const terms =
    name === UNNAMED
      ? [termFor(path, UNREAD_NAME), termFor(path, '[redacted]'), `-${path}:*`]
      : [name, ...via].map((value) => termFor(path, value));
  return `cause:denied -is:copy type:${attempt.kind} ${terms.length > 1 ? `(${terms.join(' OR ')})` : terms}`;
}

function Counts({ tally, layer, q }: { tally: HostTally; layer: Layer; q: string }): ReactNode {
  const { name, yes, no, remark } = WORDS[layer];
  const denied = tally.denied[LAYERS.indexOf(layer)] ?? 0;
  const words = `${denied === 0 ? 'none' : count(denied)} ${no}`;
  const denials = denied > 0 && denialsOf(tally, layer);
  return (
    <Fact name={name}>
      {count(tally.allowed[LAYERS.indexOf(layer)] ?? 0)} {yes},{' '}
      {denials ? (
        <To path="/events" params={{ q: withTerm(q, denials) }} className="link">
          {words}
        </To>
      ) : (
        words
      )}
      {remark && <span className="muted"> · {remark}</span>}
    </Fact>
  );
}

/** Allowed and denied, at each layer that has reported. */
export function Decisions({ tally, q }: { tally: HostTally; q: string }): ReactNode {
  const { allowed, denied, via, sharedBy } = tally;
  const total = (layer: Layer): number =>
    (allowed[LAYERS.indexOf(layer)] ?? 0) + (denied[LAYERS.indexOf(layer)] ?? 0);
  // Notices repeat look-ups, so they are shown only when they outnumber them.
  const layers = LAYERS.filter((layer) => total(layer) > (layer === 'notice' ? total('lookup') : 0));
  if (layers.length === 0) return <p className="muted">No connection was reported.</p>;
  return (
    <Facts>
      {layers.map((layer) => (
        <Counts key={layer} tally={tally} layer={layer} q={q} />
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
