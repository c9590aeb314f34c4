import { Eye, EyeOff } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type Actor, actorOf, isNamedByServer } from '../../cellos/authority/actor.ts';
import { contextLines } from '../../cellos/authority/claim-words.ts';
import { authContextOf } from '../../cellos/authority/claims.ts';
import { violationsOf } from '../../cellos/authority/violations.ts';
import type { CellosEvent } from '../../cellos/event.ts';
import { isObject } from '../../cellos/json.ts';
import { masked, maskedClip } from '../../cellos/masking.ts';
import { clip } from '../../lib/words.ts';
import { Button, Tag } from '../../ui/controls.tsx';
import { Fact, Facts, Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { useTimeFormat } from '../../ui/time.tsx';
import { Chain, type Show } from './chain.tsx';

const LONGEST = 4000;

function principalAsItCame({ data: { principal } }: CellosEvent, actor: Actor): string {
  const isStructured = isObject(principal) && Object.keys(principal).length > 0;
  return clip(isStructured ? JSON.stringify(principal) : (actor.written ?? ''), LONGEST);
}

/** Nothing for an event that has only a plain source. */
export function WhoActed({ event }: { event: CellosEvent }): ReactNode {
  const format = useTimeFormat();
  const [isRevealed, setRevealed] = useState(false);
  const context = authContextOf(event);
  const actor = actorOf(event, context);
  if (!context && actor.basis === 'source') return null;
  const show: Show = (text) => visible(isRevealed ? text : maskedClip(text, LONGEST));
  const { principal, malformed } = actor;
  const written = principalAsItCame(event, actor);
  const lines = context ? contextLines(context, format.short) : [];
  const violations = violationsOf(event);
  const hidesAny = masked(written) !== written || lines.some(({ text, hidden }) => text !== hidden);
  const isAssumed = principal?.delegates.some(({ isScopeAssumed }) => isScopeAssumed);
  return (
    <section className="inspector-part stack" aria-label="Who acted">
      <div className="row">
        <h3>Who acted</h3>
        {hidesAny && (
          <Button className="push" icon={isRevealed ? EyeOff : Eye} onClick={() => setRevealed(!isRevealed)}>
            {isRevealed ? 'Mask again' : 'Show masked fields'}
          </Button>
        )}
      </div>
      {principal && <Chain principal={principal} widenings={actor.widenings} show={show} />}
      {isNamedByServer(event, actor) && (
        <p className="muted">
          The CellOS server puts its one configured name on every call, whoever holds the API token.
        </p>
      )}
      {malformed && (
        <Notice tone="bad" title="Malformed principal:">
          {visible(malformed)}.
        </Notice>
      )}
      {(malformed || isAssumed) && <code className="field command wrapped">{show(written)}</code>}
      {context && (
        <div className="row wrap">
          <strong>Auth context</strong>
          <Tag tone="warn">claimed, not verified</Tag>
        </div>
      )}
      {violations.map((violation) => (
        <Notice key={violation} tone="bad">
          {violation}.
        </Notice>
      ))}
      {context?.isUnreadable && (
        <Notice tone="warn">Its authclaims are not a JSON object, so they cannot be laid out.</Notice>
      )}
      {lines.length > 0 && (
        <Facts>
          {lines.map(({ name, text, hidden }, index) => (
            <Fact key={index} name={visible(name)}>
              {visible(isRevealed ? text : hidden)}
            </Fact>
          ))}
        </Facts>
      )}
    </section>
  );
}
