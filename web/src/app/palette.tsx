import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { goTo } from '../client/address.ts';
import { cellPath, formationPath, jobPath, type Params } from '../client/paths.ts';
import { useAnswer } from '../client/use-answer.ts';
import { Dialog } from '../ui/layout.tsx';
import { visible } from '../ui/text.ts';
import { type State, StateBadge } from '../views/widgets/state-badge.tsx';
import { SECTIONS } from './routes.tsx';
import './palette.css';

interface Entry {
  path: string;
  params?: Params;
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
  return { path, label };
}

const labelled = (icon: ReactNode, words: string): ReactNode => (
  <>
    {icon}
    <span className="clipped">{words}</span>
  </>
);

export function Palette({ onClose }: { onClose(): void }): ReactNode {
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState<string>();
  const typed = text.trim();
  const { data } = useAnswer('lookup', typed ? { typed } : null);
  const views = SECTIONS.filter(({ name }) => name.toLowerCase().includes(typed.toLowerCase()));
  const groups: Record<string, Entry[]> = {
    Views: views.map(({ path, name, icon: Icon }) => ({ path, label: labelled(<Icon />, name) })),
    Jobs: data?.jobs.map(({ name, state }) => thing(jobPath(name), name, state)) ?? [],
    Formations: data?.formations.map(({ id, name, state }) => thing(formationPath(id), name, state)) ?? [],
    Cells: data?.cells.map(({ id, state }) => thing(cellPath(id), id, state)) ?? [],
    Search: data
      ? [{ path: '/events', params: { q: typed }, label: labelled(<Search />, `Events with ${typed}`) }]
      : [],
  };
  const listed = Object.entries(groups).filter(([, entries]) => entries.length > 0);
  const values = listed.flatMap(([heading, entries]) => entries.map(({ path }) => heading + path));
  return (
    <Dialog label="Go to" onClose={onClose}>
      <Command
        className="palette"
        label="Go to"
        shouldFilter={false}
        vimBindings={false}
        loop
        // Answers come after the key press, so the first entry is chosen until the reader moves.
        value={values.find((value) => value === chosen) ?? values[0]}
        onValueChange={setChosen}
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
              {entries.map(({ path, params, label }) => (
                <Command.Item
                  key={path}
                  className="row"
                  value={heading + path}
                  onSelect={() => {
                    onClose();
                    goTo(path, params);
                  }}
                >
                  {label}
                </Command.Item>
              ))}
            </Command.Group>
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
