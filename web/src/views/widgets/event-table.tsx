import { ArrowDown, ArrowUp, CircleAlert, Inbox } from 'lucide-react';
import type { ReactNode } from 'react';
import { CAUSES } from '../../cellos/causes.ts';
import { setParams, useSeqParam } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import type { EventRow } from '../../engine/answers/events/events.ts';
import { count, plural, rangeWords } from '../../lib/words.ts';
import { type Column, figureColumn } from '../../ui/columns.ts';
import { Button, Tag } from '../../ui/controls.tsx';
import { Empty } from '../../ui/layout.tsx';
import { Table } from '../../ui/table.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { SignatureTag } from '../evidence/signature-tag.tsx';
import { ActorLabel } from './actor-label.tsx';
import { CellLink, FormationLink, JobLink } from './links.tsx';
import { ListCount } from './list-count.tsx';
import { NoMatch } from './no-match.tsx';
import type { EventList } from './use-event-list.ts';
import { pageOf } from './use-list.ts';
import './event-table.css';

export function SubjectLink({ row: { subject, job } }: { row: EventRow }): ReactNode {
  if (!subject) return null;
  const className = 'mono clipped event-subject';
  if (job) return <JobLink name={job} title={visible(subject.id)} className={className} />;
  const { kind, id, name } = subject;
  if (kind === 'cell') return <CellLink id={id} className={className} />;
  if (kind === 'formation') return <FormationLink id={id} name={name} className={className} />;
  return <span className={className}>{visible(name)}</span>;
}

// Causes that an event's sentence does not mention, so they get a tag.
const SIDE_CAUSES = new Set(['scope', 'principal', 'claims', 'unrevoked']);

function Sentence({ row }: { row: EventRow }): ReactNode {
  const { causes, predicate, about, gapBefore } = row;
  return (
    <>
      {causes.length > 0 && <CircleAlert className="event-mark" role="img" aria-label="Failure" />}
      <span className="table-words">
        <SubjectLink row={row} />{' '}
        <span className="clipped">
          {visible(predicate)}
          {about && <span className="muted"> about {visible(about)}</span>}
        </span>
      </span>
      {causes
        .filter((cause) => SIDE_CAUSES.has(cause))
        .map((cause) => (
          <Tag key={cause} tone="bad">
            {CAUSES[cause].label}
          </Tag>
        ))}
      <SignatureTag row={row} />
      {gapBefore && (
        <span className="event-gap push">
          <Tag tone="warn" title={`${rangeWords(gapBefore)} could not be had`}>
            gap: {count(gapBefore.to - gapBefore.from + 1)} missing before this
          </Tag>
        </span>
      )}
    </>
  );
}

const COLUMNS: readonly Column<EventRow, 'seq'>[] = [
  {
    name: 'Time',
    timeOf: ({ time }) => time,
    sortKey: 'seq',
    isDescending: true,
    hint: 'Events are in the stream’s order. Their times come from many clocks, and may be out of step.',
    className: 'muted event-time',
    render: ({ time }) => <Time value={time} precision="millisecond" />,
  },
  {
    name: 'Event',
    flex: '1 1 0',
    hasParts: true,
    className: 'event-sentence',
    render: (row) => <Sentence row={row} />,
  },
  { name: 'Who', flex: '0 0 170px', needs: 'medium', render: ({ actor }) => <ActorLabel actor={actor} /> },
  { name: 'Type', flex: '0 0 170px', needs: 'wide', className: 'muted', render: ({ type }) => visible(type) },
  figureColumn('Seq', ({ seq }) => String(seq), { needs: 'medium' }),
];

export function EventTable({ list }: { list: EventList }): ReactNode {
  const { answer, problem, question } = list;
  const selected = useSeqParam('event');
  const isLoading = useStatus((status) => status.history?.loading !== undefined);
  let empty = <NoMatch noun="loaded events" problem={problem} />;
  if (answer?.isPartial) empty = <Empty icon={Inbox} title="Searching…" />;
  else if (answer?.newer) empty = <Empty icon={Inbox} title="Nothing is loaded from before the pause" />;
  else if (question.q === '')
    empty = (
      <Empty icon={Inbox} title={isLoading ? 'Loading events…' : 'No events to show'}>
        New ones appear here as they happen.
      </Empty>
    );
  return (
    <Table
      {...list.table}
      label="Events"
      columns={COLUMNS}
      page={pageOf(list)}
      namesOf={({ subject, job }) => [subject?.name, job]}
      keyOf={({ seq }) => seq}
      selectedKey={selected}
      onOpen={({ seq }) => setParams({ event: seq }, { replace: selected !== undefined })}
      onReach={({ seq }) => {
        if (selected !== undefined) setParams({ event: seq }, { replace: true });
      }}
      empty={empty}
    >
      {answer && answer.newer > 0 && (
        <Button
          className="table-float"
          icon={question.sort.isReversed ? ArrowDown : ArrowUp}
          onClick={() => list.setPaused(false)}
        >
          Paused: {plural(answer.newer, 'new event')}
        </Button>
      )}
    </Table>
  );
}

export function EventCount({ list: { answer, isBehind, isPaused } }: { list: EventList }): ReactNode {
  return (
    <ListCount
      total={answer && answer.total + answer.newer}
      noun="event"
      isPartial={answer?.isPartial}
      isBehind={isBehind}
      isPinned={isPaused}
    />
  );
}
