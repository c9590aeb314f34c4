// biome-ignore-all lint/a11y/useFocusableInteractive: focus stays in the box, with aria-activedescendant

import { ListFilter, X } from 'lucide-react';
import { type KeyboardEvent, memo, type ReactNode, useId, useRef, useState } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { ListName } from '../../engine/answers/events/keys.ts';
import { printValue } from '../../engine/query/print.ts';
import type { QueryProblem } from '../../engine/query/query-error.ts';
import { valued } from '../../engine/query/tree.ts';
import { IconButton, Tag } from '../../ui/controls.tsx';
import { isComposing } from '../../ui/keys.ts';
import { useShortcuts } from '../../ui/shortcuts.ts';
import { visible } from '../../ui/text.ts';
import { keyHintWords, useUnknownKeys } from './key-hints.ts';
import './filter-box.css';

export const useQ = (): string => useParam('q') ?? '';

const HINTS: Record<ListName, string> = {
  events: 'is:failure  cell:build-*  data.exitCode:>0  time:>-15m',
  runs: 'state:failed  job:build  branch:main  duration:>2s',
  cells: 'state:failed  name:build-*  cause:oom',
  secrets: 'secret:DB_*  job:deploy  cause:unrevoked',
  formations: 'state:degraded  name:release-*',
};

/** The term that is being typed at the end of `before`. */
function typedTerm(before: string): { field: string | undefined; typed: string } {
  const [, field, typed = ''] = /(?:^|[\s(])-?(?:([a-z_][\w.-]*):)?([^\s()"]*)$/i.exec(before) ?? [];
  return { field, typed };
}

interface FilterBoxProps {
  list: ListName;
  problem?: QueryProblem;
}

/** The query box. Its text is the address's `q`. */
export const FilterBox = memo(function FilterBox({ list, problem }: FilterBoxProps): ReactNode {
  const q = useQ();
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  // A term that still lacks its value is kept out of the address, so that the list does not flash an error.
  const [draft, setDraft] = useState<string>();
  const [caret, setCaret] = useState<number>();
  const [chosen, setChosen] = useState(-1);
  const text = draft ?? q;
  const term = typedTerm(text.slice(0, caret));
  const { answer, isBehind } = useAnswer('completions', caret === undefined ? null : { list, ...term });
  const options = answer?.filter((option) => option !== term.typed || !term.field) ?? [];
  const [unknown] = useUnknownKeys(list, q);
  useShortcuts({ '/': () => input.current?.focus() });

  const change = (next: string, nextCaret: number | undefined): void => {
    const isUnfinished = nextCaret !== undefined && next[nextCaret - 1] === ':';
    setDraft(isUnfinished ? next : undefined);
    if (!isUnfinished) setParams({ q: next }, { replace: q !== '' && next !== '' });
    setCaret(nextCaret);
    setChosen(-1);
  };

  const accept = (option: string): void => {
    const before = text.slice(0, (caret ?? 0) - term.typed.length);
    const value =
      term.field === 'time' || term.field === 'duration' ? option : printValue(valued('', option));
    const head = before + (term.field === undefined ? `${option}:` : `${value} `);
    change(head + text.slice(caret), term.field === undefined ? head.length : undefined);
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    if (isComposing(event.nativeEvent)) return;
    const step = { ArrowDown: 1, ArrowUp: options.length - 1 }[event.key];
    const isOffered = !isBehind && !event.shiftKey && (term.typed !== '' || term.field !== undefined);
    const option = options[chosen] ?? (event.key === 'Tab' && isOffered ? options[0] : undefined);
    if (step !== undefined && options.length > 0)
      setChosen((Math.max(chosen, step === 1 ? -1 : 0) + step) % options.length);
    else if (event.key === 'ArrowDown') setCaret(input.current?.selectionStart ?? text.length);
    else if ((event.key === 'Enter' || event.key === 'Tab') && option !== undefined) accept(option);
    else if (event.key === 'Escape' && options.length > 0) change(text, undefined);
    else if (event.key === 'Enter' || event.key === 'Escape') input.current?.blur();
    else return;
    event.preventDefault();
  };

  return (
    <div className="filter">
      <div className="field filter-field row">
        <ListFilter />
        <input
          ref={input}
          className="fill mono"
          role="combobox"
          aria-label={`Filter ${list}`}
          aria-autocomplete="list"
          aria-expanded={options.length > 0}
          aria-controls={id}
          aria-activedescendant={options[chosen] === undefined ? undefined : `${id}-${chosen}`}
          aria-invalid={problem !== undefined}
          placeholder={`Filter, as in  ${HINTS[list]}`}
          spellCheck={false}
          autoComplete="off"
          value={text}
          onChange={({ target }) => change(target.value, target.selectionStart ?? undefined)}
          onClick={({ currentTarget }) => setCaret(currentTarget.selectionStart ?? undefined)}
          onBlur={() => change(text, undefined)}
          onKeyDown={onKeyDown}
        />
        {unknown && !problem && (
          <Tag tone="warn" title={keyHintWords(unknown)}>
            as text
          </Tag>
        )}
        {text ? (
          <IconButton label="Clear the filter" icon={X} onClick={() => change('', undefined)} />
        ) : (
          <kbd>/</kbd>
        )}
      </div>
      <div
        id={id}
        role="listbox"
        aria-label="Completions"
        className="filter-options popup"
        hidden={options.length === 0}
      >
        {options.map((option, index) => (
          <div
            key={option}
            id={`${id}-${index}`}
            role="option"
            aria-selected={index === chosen}
            className="pickable mono clipped"
            onMouseDown={(event) => {
              event.preventDefault();
              accept(option);
            }}
          >
            {visible(option)}
            {term.field === undefined && ':'}
          </div>
        ))}
      </div>
    </div>
  );
});
