import { type ReactNode, useState } from 'react';
import { endWords } from '../../cellos/cell.ts';
import { count, duration, plural } from '../../cellos/words.ts';
import type { CellDetail } from '../../engine/answers/cell-detail.ts';
import type { CellRow } from '../../engine/answers/cells.ts';
import { termFor } from '../../engine/query/syntax.ts';
import { Button, CopyButton, Tag } from '../../ui/controls.tsx';
import { Card, Fact, Facts, Notice, PageView } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { CellNetwork } from '../network/cell-network.tsx';
import { CellSecrets } from '../secrets/cell-secrets.tsx';
import { ActorLabel } from '../shared/actor-label.tsx';
import { useAt } from '../shared/address.ts';
import { DetailTitle, NotKnown } from '../shared/detail-title.tsx';
import { EventsCard } from '../shared/events-card.tsx';
import { EventLink, FormationLink, To } from '../shared/links.tsx';
import { shownText } from '../shared/shown-text.ts';
import { StateBadge } from '../shared/state-badge.tsx';
import { useAnswer } from '../shared/use-answer.ts';
import { RunCard } from './run-card.tsx';

const RUNS_AT_A_TIME = 3;
const SHOWN_FORMATIONS = 5;

function About({ cell, runCount }: { cell: CellRow; runCount: number }): ReactNode {
  const { specId, formations, actor, startedAt, endedAt, took, seq } = cell;
  const result = shownText(endWords(cell)) || cell.state;
  return (
    <Card title="About">
      <div className="columns">
        <Facts>
          <Fact name="Result">
            {seq === undefined ? (
              result
            ) : (
              <EventLink seq={seq} className="link">
                {result}
              </EventLink>
            )}
          </Fact>
          <Fact name="Spec">
            {specId && (
              <To path="/cells" params={{ q: termFor('spec', specId) }} className="mono">
                {visible(specId)}
              </To>
            )}
          </Fact>
          <Fact name="Formation">
            {formations.length === 0 ? (
              <span className="muted">no known member has this name</span>
            ) : (
              <span className="row wrap">
                {formations.slice(-SHOWN_FORMATIONS).map((formation) => (
                  <FormationLink key={formation.id} {...formation} />
                ))}
                {formations.length > SHOWN_FORMATIONS &&
                  `and ${count(formations.length - SHOWN_FORMATIONS)} more`}
                <Tag title="CellOS does not record which formation a cell belongs to">
                  matched by name only
                </Tag>
              </span>
            )}
          </Fact>
          <Fact name="Who">{actor && <ActorLabel actor={actor} />}</Fact>
        </Facts>
        <Facts>
          <Fact name="Started">{startedAt !== undefined && <Time value={startedAt} />}</Fact>
          <Fact name="Ended">{endedAt !== undefined && <Time value={endedAt} />}</Fact>
          <Fact name="Ran for">{took !== undefined && duration(took)}</Fact>
          <Fact name="Runs held">{count(runCount)}</Fact>
        </Facts>
      </div>
    </Card>
  );
}

/** Explains where this page and `cellctl describe cell` will differ, and where the record is thin. */
function Caveats({ detail: { serverHas, runs } }: { detail: CellDetail }): ReactNode {
  const isPast = useAt() !== undefined;
  if (runs.length === 0) {
    return (
      <Notice title="No run of this cell is in the held history.">
        {isPast ? 'Its state at this event is unknown.' : 'What is shown is from the server’s list.'}
      </Notice>
    );
  }
  if (serverHas?.isOtherRun) {
    return (
      <Notice>This is the latest run. The server, and so cellctl, keeps showing a cell’s first run.</Notice>
    );
  }
  if (runs.every(({ story }) => story.isSigned) && !serverHas) {
    return (
      <Notice>
        This cell’s events are signed. The server does not unwrap them, so cellctl does not list it.
      </Notice>
    );
  }
  return null;
}

export function CellView({ id }: { id: string }): ReactNode {
  const [runLimit, setRunLimit] = useState(RUNS_AT_A_TIME);
  const { data: detail } = useAnswer('cell', { id, runLimit });

  const tools = (
    <>
      <CopyButton text={id} what="id" />
      {detail?.cell && <StateBadge state={detail.cell.state} />}
    </>
  );
  return (
    <PageView title={<DetailTitle list="Cells" name={id} />} tools={tools}>
      {detail?.cell === null && <NotKnown noun="cell" />}
      {detail?.cell && (
        <>
          {detail.cell.isOverdue && (
            <Notice tone="warn" title="Past its TTL, with no end seen.">
              It has probably ended: the supervisor can exit before its last events reach the broker.
            </Notice>
          )}
          <Caveats detail={detail} />
          <About cell={detail.cell} runCount={detail.runCount} />
          {detail.runs.map((run) => (
            <RunCard key={run.firstSeq} run={run} now={detail.now} />
          ))}
          {detail.runCount > runLimit && (
            <Button onClick={() => setRunLimit(runLimit * 3)}>
              Show more of {plural(detail.runCount - runLimit, 'earlier run')}
            </Button>
          )}
        </>
      )}
      <CellSecrets cell={id} />
      <CellNetwork cell={id} />
      {detail && <EventsCard scope={{ cell: id }} />}
    </PageView>
  );
}
