import { ChevronLeft, ChevronRight, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { seqOf } from '../../client/history-request.ts';
import { runPath } from '../../client/paths.ts';
import { useStatus } from '../../client/status.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { NoRun, RunDetail } from '../../engine/answers/runs/detail.ts';
import { termFor } from '../../engine/query/syntax.ts';
import { isStillLoading } from '../../engine/status.ts';
import { count } from '../../lib/words.ts';
import { CopyButton } from '../../ui/controls.tsx';
import { Card, Empty, Fact, Facts, PageView } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { CompareLink } from '../compare/compare-link.tsx';
import { SecretUses } from '../secrets/cell-secrets.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { DetailTitle } from '../widgets/detail-title.tsx';
import { EventsCard } from '../widgets/events-card.tsx';
import { CellLink, EventLink, FormationLink, JobLink, To } from '../widgets/links.tsx';
import { PipelineLink } from '../widgets/pipeline-link.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { SpecHash } from '../widgets/spec-hash.tsx';
import { RunCard } from './run-card.tsx';
import { VerdictCard } from './verdict-card.tsx';

function About({ run, job }: Pick<RunDetail, 'run' | 'job'>): ReactNode {
  const {
    id,
    runId,
    specId,
    specHash,
    stated: { tenant },
    actor,
    formations,
    startedAt,
    endedAt,
  } = run;
  const formation = formations.at(-1);
  return (
    <Card title="About">
      <div className="columns">
        <Facts>
          <Fact name="Job">{job !== id && <JobLink name={job} className="mono link" />}</Fact>
          <Fact name="Pipeline">
            {run.stated.pipeline && <PipelineLink of={run.stated} className="link" />}
          </Fact>
          <Fact name="Cell">
            <CellLink id={id} className="mono link" />
          </Fact>
          <Fact name="Run id">{runId && <code>{visible(runId)}</code>}</Fact>
          <Fact name="Spec">{specId !== id && specId && <code>{visible(specId)}</code>}</Fact>
          <Fact name="Spec hash">
            {specHash && (
              <span className="row">
                <SpecHash hash={specHash} />
                <CopyButton text={specHash} what="spec hash" />
              </span>
            )}
          </Fact>
          <Fact name="Formation, by name">
            {formation && <FormationLink {...formation} className="mono link" />}
          </Fact>
        </Facts>
        <Facts>
          <Fact name="Started">
            {startedAt !== undefined && <Time value={startedAt} precision="millisecond" />}
          </Fact>
          <Fact name={run.doubt && run.doubt !== 'outcome' ? 'Last heard of' : 'Ended'}>
            {(endedAt !== undefined || run.doubt) && (
              <Time value={endedAt ?? run.lastTime} precision="millisecond" />
            )}
          </Fact>
          <Fact name="Tenant">
            {tenant && (
              <To path="/runs" params={{ q: termFor('tenant', tenant) }}>
                {shownText(tenant)}
              </To>
            )}
          </Fact>
          <Fact name="Who">{actor && <ActorLabel actor={actor} />}</Fact>
        </Facts>
      </div>
    </Card>
  );
}

function Neighbours({ detail: { ordinal, runCount, earlier, later } }: { detail: RunDetail }): ReactNode {
  if (runCount < 2) return null;
  return (
    <span className="row push muted figures">
      Run {count(ordinal)} of {count(runCount)} loaded
      {earlier !== undefined && (
        <To path={runPath(earlier)} className="button">
          <ChevronLeft />
          Earlier
        </To>
      )}
      {later !== undefined && (
        <To path={runPath(later)} className="button">
          Later
          <ChevronRight />
        </To>
      )}
    </span>
  );
}

function Missing({ seq, missing }: NoRun & { seq: number }): ReactNode {
  const isLoading = useStatus(isStillLoading);
  if (missing === 'yet') return <Empty icon={SearchX} title="This run had not begun by the moment shown" />;
  if (missing === 'event') {
    return (
      <Empty icon={SearchX} title={`Event #${seq} is not loaded`}>
        {isLoading && 'History is still loading.'}
      </Empty>
    );
  }
  return (
    <Empty icon={SearchX} title={`Event #${seq} belongs to no loaded run`}>
      <EventLink seq={seq} className="button">
        Show the event
      </EventLink>
    </Empty>
  );
}

/** `id` is the `seq` of any of the run's events. */
export function RunView({ id }: { id: string }): ReactNode {
  const seq = seqOf(id);
  const { data } = useAnswer('run', seq === undefined ? null : { seq });
  const detail = data && !('missing' in data) ? data : undefined;
  const name = detail ? `${detail.run.job ?? detail.run.id} #${detail.run.firstSeq}` : `#${id}`;
  return (
    <PageView
      title={<DetailTitle list="Runs" name={name} />}
      state={detail?.run.state}
      tools={
        detail &&
        seq !== undefined && (
          <>
            <CompareLink seq={seq} />
            <Neighbours detail={detail} />
          </>
        )
      }
    >
      {seq === undefined && (
        <Empty icon={SearchX} title="This address names no run">
          A run’s address ends in the seq of one of its events, as in /runs/41.
        </Empty>
      )}
      {seq !== undefined && data && 'missing' in data && <Missing seq={seq} {...data} />}
      {detail && (
        <>
          <RunCard detail={detail} />
          <VerdictCard detail={detail} />
          <About run={detail.run} job={detail.job} />
          {detail.secrets.length > 0 && <SecretUses uses={detail.secrets} />}
          <EventsCard scope={{ run: detail.run.firstSeq }} />
        </>
      )}
    </PageView>
  );
}
