import { ChevronLeft, ChevronRight, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { seqOf } from '../../client/history-request.ts';
import { runPath } from '../../client/paths.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { RunDetail } from '../../engine/answers/runs/detail.ts';
import { count } from '../../lib/words.ts';
import { Empty, PageView } from '../../ui/layout.tsx';
import { CompareLink } from '../compare/compare-link.tsx';
import { SecretUses } from '../secrets/cell-secrets.tsx';
import { DetailTitle } from '../widgets/detail-title.tsx';
import { EventsCard } from '../widgets/events-card.tsx';
import { To } from '../widgets/links.tsx';
import { MissingRun } from './missing-run.tsx';
import { RunCard } from './run-card.tsx';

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

/** `id` is the `seq` of any of the run's events. */
export function RunView({ id }: { id: string }): ReactNode {
  const seq = seqOf(id);
  const { answer } = useAnswer('run', seq === undefined ? null : { seq });
  const detail = answer && !('missing' in answer) ? answer : undefined;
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
      {seq !== undefined && answer && 'missing' in answer && <MissingRun seq={seq} {...answer} />}
      {detail && (
        <>
          <RunCard detail={detail} />
          {detail.secrets.length > 0 && <SecretUses uses={detail.secrets} />}
          <EventsCard scope={{ run: detail.run.firstSeq }} />
        </>
      )}
    </PageView>
  );
}
