import type { ReactNode } from 'react';
import { useAt } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { CellDetail } from '../../engine/answers/cells/cell-detail.ts';
import type { CellRow } from '../../engine/answers/cells/cells.ts';
import { named } from '../../engine/query/tree.ts';
import { count, duration } from '../../lib/words.ts';
import { CopyButton, Tag } from '../../ui/controls.tsx';
import { Card, Fact, Facts, Notice, PageView } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { CellNetwork } from '../network/cell-network.tsx';
import { RunCard } from '../run/run-card.tsx';
import { CellSecrets } from '../secrets/cell-secrets.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { DetailTitle, NotKnown } from '../widgets/detail-title.tsx';
import { EventsCard } from '../widgets/events-card.tsx';
import { EventLink, FormationLink, JobLink, To } from '../widgets/links.tsx';
import { Result } from '../widgets/result.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import { RecordCard } from './record-card.tsx';
import { RunsCard } from './runs-card.tsx';
import './cell.css';

const SHOWN_FORMATIONS = 5;

function About({ cell }: { cell: CellRow }): ReactNode {
  const { specId, formations, actor, startedAt, endedAt, took, seq } = cell;
  return (
    <Card title="About">
      <div className="columns">
        <Facts>
          <Fact name="Job">{cell.job && <JobLink name={cell.job} className="mono link" />}</Fact>
          <Fact name="Spec">
            {specId && (
              <To path="/cells" params={{ q: named('spec', specId) }} className="mono">
                {visible(specId)}
              </To>
            )}
          </Fact>
          <Fact name="Formation">
            {formations.length > 0 && (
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
          <Fact name="Last run">
            <span className="row wrap">
              <StateBadge state={cell.state} />
              <Result of={cell} />
              {seq !== undefined && <EventLink seq={seq} className="link" />}
            </span>
          </Fact>
          <Fact name="Started">{startedAt !== undefined && <Time value={startedAt} />}</Fact>
          <Fact name="Ended">{endedAt !== undefined && <Time value={endedAt} />}</Fact>
          <Fact name="Ran for">{took !== undefined && duration(took)}</Fact>
        </Facts>
      </div>
    </Card>
  );
}

/** Explains where this page and `cellctl describe cell` will differ, and where the record is thin. */
function Caveats({ detail: { serverHas, counts, isSigned } }: { detail: CellDetail }): ReactNode {
  const isPast = useAt() !== undefined;
  if (counts.total === 0) {
    return (
      <Notice title="No run of this cell is in the loaded history.">
        {isPast ? 'Its state at this event is unknown.' : 'What is shown is from the server’s list.'}
      </Notice>
    );
  }
  if (serverHas?.isOtherRun)
    return <Notice>The server, and so cellctl, keeps showing a cell’s first run.</Notice>;
  if (isSigned && !serverHas)
    return (
      <Notice>
        This cell’s events are signed. The server does not unwrap them, so cellctl does not list it.
      </Notice>
    );
  return null;
}

/** A cell that ran once shows that run instead of statistics. */
function OnlyRun({ seq }: { seq: number }): ReactNode {
  const { answer } = useAnswer('run', { seq });
  return answer && !('missing' in answer) && <RunCard detail={answer} />;
}

export function CellView({ id }: { id: string }): ReactNode {
  const { answer: detail } = useAnswer('cell', { id });
  const tools = (
    <>
      <CopyButton text={id} what="id" />
      {detail?.cell && <StateBadge state={detail.cell.state} />}
    </>
  );
  const runCount = detail?.counts.total ?? 0;
  return (
    <PageView title={<DetailTitle list="Cells" name={id} />} tools={tools}>
      {detail?.cell === null && <NotKnown noun="cell" />}
      {detail?.cell && (
        <>
          {runCount > 1 && <RecordCard q={named('cell', id)} history={detail} />}
          {runCount === 1 && <OnlyRun seq={detail.recent.seqs[0] ?? 0} />}
          {runCount > 0 && <RunsCard q={named('cell', id)} cell={id} total={runCount} />}
          <Caveats detail={detail} />
          {(runCount !== 1 || detail.cell.formations.length > 0) && <About cell={detail.cell} />}
        </>
      )}
      <CellSecrets cell={id} />
      <CellNetwork cell={id} />
      {detail && <EventsCard scope={{ cell: id }} />}
    </PageView>
  );
}
