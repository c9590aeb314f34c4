import { type FormEvent, type ReactNode, useState } from 'react';
import { setParams } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { BreakdownQuestion } from '../../engine/answers/breakdown/breakdown.ts';
import { count } from '../../lib/words.ts';
import { visible } from '../../ui/text.ts';

export function FieldList({ list, q, by }: BreakdownQuestion): ReactNode {
  const [typed, setTyped] = useState('');
  const { answer } = useAnswer('fields', { list, q, typed }, { isBackground: true });
  const { names = [], more = 0 } = answer ?? {};
  const choose = (event: FormEvent): void => {
    event.preventDefault();
    const wanted = typed.trim().toLowerCase();
    const offered = names.filter((name) => name.toLowerCase().includes(wanted));
    const field = offered.find((name) => name.toLowerCase() === wanted) ?? offered[0] ?? typed.trim();
    if (wanted) setParams({ by: field });
  };
  return (
    <form className="field-list row" onSubmit={choose}>
      <input
        className="field"
        aria-label="Find a field"
        placeholder="Find a field"
        spellCheck={false}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
      <ul className="row" aria-label="Fields">
        {names.map((name) => (
          <li key={name}>
            <button
              type="button"
              className="pickable mono"
              aria-pressed={name.toLowerCase() === by.toLowerCase()}
              onClick={() => setParams({ by: name })}
            >
              {visible(name)}
            </button>
          </li>
        ))}
        {more > 0 && <li className="muted">{count(more)} more; type to find one</li>}
        {answer && names.length === 0 && typed && <li className="muted">None is named so</li>}
      </ul>
    </form>
  );
}
