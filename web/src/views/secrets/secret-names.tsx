import type { ReactNode } from 'react';
import { SECRET_STATES } from '../../cellos/runs/secret-use.ts';
import type { SecretsAnswer } from '../../engine/answers/secrets/secrets.ts';
import { literal, withTerm } from '../../engine/query/syntax.ts';
import { count, plural } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Notice } from '../../ui/layout.tsx';
import { useQ } from '../widgets/filter-box.tsx';
import { To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { SECRET_LOOKS } from './secret-words.tsx';

/** The fleet's secrets by name, above the list of their uses. */
export function SecretNames({
  answer: { names, nameCount, unrevoked },
}: {
  answer: SecretsAnswer;
}): ReactNode {
  const q = useQ();
  return (
    <div className="secret-summary stack">
      <Notice
        tone={unrevoked > 0 ? 'warn' : 'quiet'}
        title={
          unrevoked > 0 && `No revocation seen for ${plural(unrevoked, 'secret')} whose cell was destroyed.`
        }
      >
        An <code>env</code> secret lasts until its own TTL, revoked or not. A leased one ends as soon as it is
        revoked.
      </Notice>
      <ul className="secret-names" aria-label="Secrets by name">
        {names.map(({ name, states }) => (
          <li key={name}>
            <To path="/secrets" params={{ q: withTerm(q, literal(name)) }}>
              <span className="mono clipped">{shownText(name)}</span>
              <span className="row wrap">
                {SECRET_STATES.filter((state) => states[state] > 0).map((state) => {
                  const { word, ...look } = SECRET_LOOKS[state];
                  return (
                    <Tag key={state} {...look}>
                      {word}: {count(states[state])}
                    </Tag>
                  );
                })}
              </span>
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
