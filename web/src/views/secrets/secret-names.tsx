import type { ReactNode } from 'react';
import { SECRET_STATES } from '../../cellos/runs/secret-use.ts';
import type { SecretsAnswer } from '../../engine/answers/secrets/secrets.ts';
import { SECRET_WORDS } from '../../engine/answers/secrets/state-words.ts';
import { count, plural } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Notice } from '../../ui/layout.tsx';
import { To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { SECRET_LOOKS } from './secret-words.tsx';

/** The fleet's secrets by name, above the list of their uses. */
export function SecretNames({ answer }: { answer: SecretsAnswer }): ReactNode {
  const { names, nameCount, unrevoked } = answer;
  return (
    <div className="secret-summary stack">
      {unrevoked > 0 && (
        <Notice
          tone="warn"
          title={`No revocation seen for ${plural(unrevoked, 'secret')} whose cell was destroyed.`}
        >
          Check with their provider whether they still work.
        </Notice>
      )}
      {names.some(({ delivered }) => delivered) && (
        <Notice title="CellOS names a plain secret only when a run could not get it.">
          So only failures are listed for those. A run of the same job that reached its command is inferred to
          have got it.
        </Notice>
      )}
      <ul className="columns" aria-label="Secrets by name">
        {names.map(({ name, q, count: uses, states, reason, delivered }) => (
          <li key={name}>
            <To path="/secrets" params={{ q }} data-count={uses} className="pickable row wrap">
              <span className="mono clipped">{shownText(name)}</span>

              {SECRET_STATES.filter((state) => states[state]).map((state) => (
                <Tag key={state} {...SECRET_LOOKS[state]}>
                  {SECRET_WORDS[state]}: {count(states[state] ?? 0)}
                </Tag>
              ))}
              {reason && (
                <span className="wrapped">
                  <span className="muted">Latest:</span> {shownText(reason)}
                </span>
              )}
              {delivered && (
                <span className="muted">
                  {delivered.runs === 0
                    ? 'No loaded run of its jobs got as far as its command.'
                    : `${plural(delivered.runs, 'run')} got it, ${count(delivered.since)} since`}
                </span>
              )}
            </To>
          </li>
        ))}
      </ul>
      {nameCount > names.length && (
        <p className="muted">{plural(nameCount - names.length, 'more name')} in the list below.</p>
      )}
    </div>
  );
}
