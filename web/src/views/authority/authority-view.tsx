import type { ReactNode } from 'react';
import { useAt } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { Authority, Section } from '../../engine/answers/authority/authority.ts';
import { count, plural } from '../../lib/words.ts';
import { Card, Notice, PageView } from '../../ui/layout.tsx';
import { FilterBox, useQ } from '../widgets/filter-box.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { LinkTable } from './link-table.tsx';
import { Refusals } from './refusals.tsx';
import './authority.css';

const SECTIONS: readonly { section: Section; title: string; note: string }[] = [
  { section: 'principals', title: 'Who delegates to whom', note: 'A row counts its delegates’ events too' },
  { section: 'malformed', title: 'Malformed principals', note: 'As they came' },
  { section: 'claimed', title: 'Callers by auth context', note: 'Claimed, not verified' },
  {
    section: 'sources',
    title: 'No principal named',
    note: 'By source, then by the tenant, role and parent run that events name',
  },
];

function Sections({ data: { sections, terms, countsRuns }, q }: { data: Authority; q: string }): ReactNode {
  const at = useAt();
  const isUnnamed = SECTIONS.every(({ section }) => section === 'sources' || !sections[section].rows.length);
  return (
    <>
      {isUnnamed && (
        <Notice title="None of these events names a principal.">
          CellOS 0.5 does not record who acted, only the tenant, role and parent run that a run was for.
          Chains appear here once an event has a <code>principal://</code> source, a{' '}
          <code>data.principal</code> or an <code>authid</code>. To see some, run{' '}
          <code>cellctl-webui --demo</code>.
        </Notice>
      )}
      {SECTIONS.map(({ section, title, note }) => {
        const { rows, omitted } = sections[section];
        if (rows.length === 0) return null;
        return (
          <Card key={section} title={title} note={note} isFlush>
            <LinkTable
              key={`${at} ${q}`}
              label={title}
              section={section}
              rows={rows}
              terms={terms}
              countsRuns={countsRuns}
            />
            {omitted > 0 && (
              <Notice>
                {count(omitted)} more not shown. Find one with <code>who:</code> in the filter.
              </Notice>
            )}
          </Card>
        );
      })}
      <Refusals q={q} />
    </>
  );
}

export function AuthorityView(): ReactNode {
  const q = useQ();
  const { answer: data, problem } = useAnswer('authority', { q });
  const isEmpty = data ? !data.events && !data.isPartial : problem !== undefined;
  const tools = (
    <>
      <FilterBox list="events" problem={problem} />
      <span className="muted figures">
        {data && (data.isPartial ? 'Still counting…' : `In ${plural(data.events, 'loaded event')}`)}
      </span>
    </>
  );
  return (
    <PageView title="Authority" tools={tools}>
      {data && data.events > 0 && <Sections data={data} q={q} />}
      {isEmpty && (q ? <NoMatch noun="events" problem={problem} /> : <GettingStarted title="No events" />)}
    </PageView>
  );
}
