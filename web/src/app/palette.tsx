import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { goTo } from '../client/address.ts';
import { cellPath, formationPath, jobPath, type Params } from '../client/paths.ts';
import { ask, useAnswer, useViewpoint } from '../client/use-answer.ts';
import type { Found } from '../engine/answers/events/suggestions.ts';
import { Dialog } from '../ui/layout.tsx';
import { visible } from '../ui/text.ts';
import { type State, StateBadge } from '../views/widgets/state-badge.tsx';
import { SECTIONS } from './routes.tsx';
import './palette.css';

interface Entry {
  path: string;
  params?: Params;
  name?: string;
  label: ReactNode;
}

function thing(path: string, name: string, state: State): Entry {
  const label = (
    <>
      <span className="mono clipped">{visible(name)}</span>
      <span className="push row">
        <StateBadge state={state} />
      </span>
    </>
  );
  return { path, name, label };
}

const labelled = (icon: ReactNode, words: string): ReactNode => (
  <>
    {icon}
    <span className="clipped">{words}</span>
  </>
);

type Group = [heading: string, entries: Entry[]];

function groupsOf(typed: string, found: Found | undefined): Group[] {
  const views = SECTIONS.filter(({ name }) => name.toLowerCase().includes(typed.toLowerCase()));
  const groups: Record<string, Entry[]> = {
    Views: views.map(({ path, name, icon: Icon }) => ({ path, name, label: labelled(<Icon />, name) })),
    Jobs: found?.jobs.map(({ name, state }) => thing(jobPath(name), name, state)) ?? [],
    Formations: found?.formations.map(({ id, name, state }) => thing(formationPath(id), name, state)) ?? [],
    Cells: found?.cells.map(({ id, state }) => thing(cellPath(id), id, state)) ?? [],
    Search: found
      ? [{ path: '/events', params: { q: typed }, label: labelled(<Search />, `Events with ${typed}`) }]
      : [],
  };
  const closeness = (entry: Entry): number =>
    Number(entry.name === typed) + Number(entry.name?.toLowerCase() === typed.toLowerCase());
  const closestFirst = (a: Entry, b: Entry): number => closeness(b) - closeness(a);
  // Enter opens the first entry, so the name that was typed in full comes before all others.
  return Object.entries(groups)
    .filter(([, entries]) => entries.length > 0)
    .map(([heading, entries]): Group => [heading, entries.toSorted(closestFirst)])
    .sort(([, a], [, b]) => closestFirst(a[0] as Entry, b[0] as Entry));
}

export function Palette({ onClose }: { onClose(): void }): ReactNode {
  const viewpoint = useViewpoint();
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState<string>();
  const typed = text.trim();
  const { answer, isBehind } = useAnswer('lookup', typed ? { typed } : null);
  const listed = groupsOf(typed, answer);
  const values = listed.flatMap(([heading, entries]) => entries.map(({ path }) => heading + path));
  const isAnswered = typed === '' || (answer !== undefined && !isBehind);
  const open = (entry: Entry | undefined): void => {
    onClose();
    if (entry) goTo(entry.path, entry.params);
  };
  const onKeyDown = async (event: KeyboardEvent): Promise<void> => {
    if (event.key !== 'Enter' || isAnswered || event.nativeEvent.isComposing) return;
    // The list still shows the answer to fewer letters.
    event.preventDefault();
    open(groupsOf(typed, await ask('lookup', { typed }, viewpoint))[0]?.[1][0]);
  };
  return (
    <Dialog label="Go to" title={null} onClose={onClose}>
      <Command
        className="palette"
        label="Go to"
        shouldFilter={false}
        vimBindings={false}
        loop
        // Answers come after the key press, so the first entry is chosen until the reader moves.
        value={values.find((value) => value === chosen) ?? values[0]}
        onValueChange={(value) => isAnswered && setChosen(value)}
        onKeyDown={onKeyDown}
      >
        <Command.Input
          placeholder="Go to a view, a job, a formation or a cell"
          value={text}
          onValueChange={(next) => {
            setText(next);
            setChosen(undefined);
          }}
        />
        <Command.List>
          {listed.map(([heading, entries]) => (
            <Command.Group key={heading} heading={heading}>
              {entries.map((entry) => (
                <Command.Item
                  key={entry.path}
                  className="pickable row"
                  value={heading + entry.path}
                  onSelect={() => open(entry)}
                >
                  {entry.label}
                </Command.Item>
              ))}
            </Command.Group>
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
