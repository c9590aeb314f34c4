import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { masked } from '../../cellos/masking.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { phrase } from '../../engine/query/tree.ts';
import { plural } from '../../lib/words.ts';
import { CopyButton, Tag } from '../../ui/controls.tsx';
import { Card, Empty, Notice, PageView } from '../../ui/layout.tsx';
import { DetailTitle } from '../widgets/detail-title.tsx';
import { FilterBox, useQ } from '../widgets/filter-box.tsx';
import { CellLink, To } from '../widgets/links.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { Decisions } from './decisions.tsx';
import { Findings } from './findings.tsx';
import { Story } from './story.tsx';

const ONLY_ROW = { sort: { key: 'name', isReversed: false }, offset: 0, limit: 1 } as const;

export function HostPage({ host }: { host: string }): ReactNode {
  const q = useQ();
  const { answer, problem } = useAnswer('network', { ...ONLY_ROW, q, host });
  const row = answer?.rows[0];
  const isPartial = answer?.isPartial;
  // If `host` is an IP address, its row may be that of the hostname that resolved to it.
  const name = row?.name ?? host;
  const tools = (
    <>
      <CopyButton text={name} what="name" />
      <FilterBox list="events" problem={problem} />
      {isPartial && <Tag>still counting</Tag>}
    </>
  );
  const absence = q ? (
    <NoMatch noun="events" problem={problem} />
  ) : (
    <Empty icon={SearchX} title="No loaded event names this destination">
      <To path="/network" className="button">
        See all destinations
      </To>
    </Empty>
  );
  return (
    <PageView title={<DetailTitle list="Network" q={q} name={masked(name)} />} tools={tools}>
      {(answer || problem) && !row && !isPartial && absence}
      {row && (
        <Card
          title={q ? 'In the events that match' : 'Across the fleet'}
          tools={
            <>
              <Findings tally={row} />
              <To path="/events" params={{ q: narrowedBy(q, phrase(name)) }} className="link push">
                Events that mention it
              </To>
            </>
          }
        >
          <Decisions tally={row} />
        </Card>
      )}
      {row?.stories.map((story) => (
        <Card
          key={story.seq}
          title={<CellLink id={story.cell} />}
          tools={<span className="mono muted clipped">{shownText(story.runId ?? '')}</span>}
        >
          <Story story={story} />
        </Card>
      ))}
      {row && row.storyCount > row.stories.length && (
        <Notice>
          {plural(row.storyCount - row.stories.length, 'more run')} not shown. Narrow the filter, with{' '}
          <code>cell:</code> for one.
        </Notice>
      )}
    </PageView>
  );
}
