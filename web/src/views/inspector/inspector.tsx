import { History, SearchX, X } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { CAUSES } from '../../cellos/causes.ts';
import { readEvent } from '../../cellos/event.ts';
import { CHECK_WORDS } from '../../cellos/signatures/check-words.ts';
import { currentPath, goTo, setParams, useAt } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { EventRow } from '../../engine/answers/events/events.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { phrase, type Query, term, valued } from '../../engine/query/tree.ts';
import { rangeWords } from '../../lib/words.ts';
import { Button, CopyButton, IconButton, Tag } from '../../ui/controls.tsx';
import { Empty, Fact, Facts, Notice } from '../../ui/layout.tsx';
import { useShortcuts } from '../../ui/shortcuts.ts';
import { visible } from '../../ui/text.ts';
import { useTimeFormat } from '../../ui/time.tsx';
import { WhoActed } from '../authority/actor-details.tsx';
import { SignatureTag } from '../evidence/signature-tag.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { SubjectLink } from '../widgets/event-table.tsx';
import { useQ } from '../widgets/filter-box.tsx';
import { JsonTree } from '../widgets/json-tree.tsx';
import { TextBlock } from '../widgets/shown-text.tsx';
import './inspector.css';

/** These names mean something else in a query, so a value under one is found as text. */
const QUERY_FIELDS = /^(is|who|cell|spec|run|seq|cause|formation|signature|state|exit|duration|runs)$/i;

function termAt(path: string, value: string, row: EventRow): Query {
  if (path === 'time' && row.time !== undefined) return term('time', new Date(row.time).toISOString());
  return path === 'time' || QUERY_FIELDS.test(path) ? phrase(value) : valued(path, value);
}

function Details({ row, text }: { row: EventRow; text: string }): ReactNode {
  const format = useTimeFormat();
  const q = useQ();
  const at = useAt();
  const event = useMemo(() => readEvent(JSON.parse(text)), [text]);
  const { signature } = event;
  const filterBy = (path: string, value: string): void => {
    goTo('/events', {
      q: narrowedBy(currentPath() === '/events' ? q : '', termAt(path, value, row)),
      event: row.seq,
    });
  };
  return (
    <div className="stack">
      <p className="inspector-sentence wrapped">
        <SubjectLink row={row} /> <TextBlock text={row.predicate} />
      </p>
      <div className="row wrap">
        <Button icon={History} onClick={() => goTo('/', { at: row.seq, event: row.seq })}>
          Show the fleet at this event
        </Button>
        {row.causes.map((cause) => (
          <Tag key={cause} tone="bad">
            {CAUSES[cause].label}
          </Tag>
        ))}
      </div>
      {at !== undefined && row.seq > at && (
        <Notice tone="accent">This event is after the moment shown.</Notice>
      )}
      {row.gapBefore && (
        <Notice tone="warn">Just before this event, {rangeWords(row.gapBefore)} could not be had.</Notice>
      )}
      <Facts>
        <Fact name="Time">{row.time === undefined ? 'none that can be read' : format.full(row.time)}</Fact>
        <Fact name="Type">
          <code>{visible(row.type)}</code>
        </Fact>
        <Fact name="Who">
          <ActorLabel actor={row.actor} />
        </Fact>
        <Fact name="Signed">
          {signature && (
            <>
              <p className="row wrap">
                {visible(
                  `${signature.algorithm ?? 'unknown algorithm'}, key ${signature.signer ?? 'unnamed'}`,
                )}
                <SignatureTag row={row} />
              </p>
              <p className="muted">
                {CHECK_WORDS[row.check]}
                {row.uncovered &&
                  ' What is marked lies outside the signature, so anyone could have changed it.'}
              </p>
            </>
          )}
        </Fact>
      </Facts>
      <WhoActed event={event} />
      <div className="inspector-part stack">
        <div className="row">
          <h3>JSON</h3>
          <span className="muted">Click a value to filter by it</span>
          <CopyButton className="push" text={text} what="JSON, unmasked" />
        </div>
        <JsonTree text={text} onPick={filterBy} />
      </div>
    </div>
  );
}

export function Inspector({ seq }: { seq: number }): ReactNode {
  const { answer } = useAnswer('event', { seq });
  const close = (): void => setParams({ event: undefined }, { replace: true });
  useShortcuts({ Escape: close });
  return (
    <>
      <div className="view-head row wrap">
        <h2>Event #{answer?.row.seq ?? seq}</h2>
        <IconButton className="push" icon={X} label="Close the inspector" onClick={close} />
      </div>
      <div className="view-body" key={answer?.row.seq}>
        {answer && <Details {...answer} />}
        {answer === null && (
          <Empty icon={SearchX} title="This event is not loaded">
            It has not happened yet, or neither the server nor an open file has it.
          </Empty>
        )}
      </div>
    </>
  );
}
