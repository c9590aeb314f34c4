import { Fragment, type ReactNode } from 'react';
import { useAnswer } from '../../client/use-answer.ts';
import type { HostRow } from '../../engine/answers/network/network.ts';
import { named, type Query } from '../../engine/query/tree.ts';
import { plural } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { NameLink, To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { Decisions } from './decisions.tsx';
import { Findings } from './findings.tsx';
import { Story } from './story.tsx';
import './network.css';

const FIRST_FEW = { q: '', sort: { key: 'trouble', isReversed: false }, offset: 0, limit: 8 } as const;

function Destination({ host, q }: { host: HostRow; q: Query }): ReactNode {
  const { name, stories, storyCount } = host;
  return (
    <li className="stack">
      <h3 className="row wrap">
        <NameLink path="/network" params={{ host: name, q }} text={shownText(name)} />
        <Findings tally={host} />
      </h3>
      {stories.map((story) => (
        <Fragment key={story.seq}>
          {storyCount > 1 && <p className="muted wrapped">Run {shownText(story.runId ?? 'with no id')}</p>}
          <Story story={story} />
        </Fragment>
      ))}
      {storyCount > stories.length && (
        <p className="muted">{plural(storyCount - stories.length, 'more run')} not shown</p>
      )}
      <Decisions tally={host} />
    </li>
  );
}

export function CellNetwork({ cell }: { cell: string }): ReactNode {
  const { answer: data } = useAnswer('network', { ...FIRST_FEW, cell });
  if (!data?.total) return null;
  const q = named('cell', cell);
  const tools = (
    <span className="row push">
      {data.total > data.rows.length && (
        <To path="/network" params={{ q }} className="link" data-count={data.total}>
          All {plural(data.total, 'destination')}
        </To>
      )}
      {data.rows.some(({ storyCount }) => storyCount > 0) && (
        <To path="/network" params={{ tab: 'policy', q }} className="button">
          Try a policy
        </To>
      )}
    </span>
  );
  return (
    <Card title="Network" tools={tools} isFlush>
      <ul className="divided">
        {data.rows.map((host) => (
          <Destination key={host.name} host={host} q={q} />
        ))}
      </ul>
    </Card>
  );
}
