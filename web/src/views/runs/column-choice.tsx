import { Plus } from 'lucide-react';
import { type FormEvent, type ReactNode, useId, useState } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { RUN_COLUMNS } from '../../engine/query/run-fields.ts';
import { Button } from '../../ui/controls.tsx';
import { Dialog } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { COLUMN_KEYS, pathsAmong } from './columns.tsx';

const MOST_COLUMNS = 20;

// A key in an event may hold a comma.
const escaped = (key: string): string => key.replaceAll('%', '%25').replaceAll(',', '%2C');
const unescaped = (text: string): string => text.replaceAll('%2C', ',').replaceAll('%25', '%');

/** The columns that the address names, if it names any. */
export function useChosenColumns(): string[] | undefined {
  const keys = useParam('columns')?.split(',').filter(Boolean).map(unescaped);
  return keys?.length ? [...new Set(keys)].slice(0, MOST_COLUMNS) : undefined;
}

function choose(keys: readonly string[]): void {
  setParams({ columns: keys.map(escaped).join(',') }, { replace: true });
}

export function ColumnChoice({ keys, onClose }: { keys: readonly string[]; onClose(): void }): ReactNode {
  const listId = useId();
  const [typed, setTyped] = useState('');
  const { answer: offered = [] } = useAnswer('completions', { list: 'events', typed: typed || 'data.' });
  const paths = pathsAmong(keys);
  const isFull = keys.length >= MOST_COLUMNS;
  const toggle = (key: string): void => {
    const usual = COLUMN_KEYS.filter((own) => keys.includes(own) !== (own === key));
    choose([...usual, ...paths.filter((path) => path !== key)]);
  };
  const add = (event: FormEvent): void => {
    event.preventDefault();
    choose([...keys, typed.trim()]);
    setTyped('');
  };
  return (
    <Dialog label="Columns" onClose={onClose}>
      <form className="row" onSubmit={add}>
        <input
          className="field mono fill"
          aria-label="Event path"
          placeholder="Any event path, as in data.correlation.labels.branch"
          list={listId}
          spellCheck={false}
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <datalist id={listId}>
          {offered.map((path) => (
            <option key={path} value={path} />
          ))}
        </datalist>
        <Button type="submit" icon={Plus} disabled={typed.trim() === '' || isFull}>
          {isFull ? `At most ${MOST_COLUMNS}` : 'Add'}
        </Button>
      </form>
      <div className="column-boxes row wrap">
        {[...COLUMN_KEYS, ...paths].map((key) => (
          <label key={key} className="row">
            <input type="checkbox" checked={keys.includes(key)} onChange={() => toggle(key)} />
            {RUN_COLUMNS.get(key)?.label ?? <code className="clipped">{visible(key)}</code>}
          </label>
        ))}
      </div>
      <div className="row">
        <span className="muted">The choice is kept in the address.</span>
        <Button className="push" onClick={() => choose([])}>
          Reset
        </Button>
      </div>
    </Dialog>
  );
}
