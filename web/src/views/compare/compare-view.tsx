import { ArrowLeftRight, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import { seqOf } from '../../client/history-request.ts';
import { runPath } from '../../client/paths.ts';
import { useStatus } from '../../client/status.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { ComparedRun } from '../../engine/answers/compare/compared-run.ts';
import type { NoRun } from '../../engine/answers/runs/detail.ts';
import { isStillLoading } from '../../engine/status.ts';
import { Button } from '../../ui/controls.tsx';
import { Empty, Notice, PageView } from '../../ui/layout.tsx';
import { MissingRun } from '../run/missing-run.tsx';
import { DetailTitle } from '../widgets/detail-title.tsx';
import { To } from '../widgets/links.tsx';
import { BASELINE_WORDS, LAST_GOOD } from './compare-link.tsx';
import { Differences } from './differences.tsx';
import { nameOf } from './pair.tsx';
import { Phases } from './phases.tsx';
import './compare.css';

function OtherRunForm(): ReactNode {
  const compare = (form: FormData): void => setParams({ vs: String(form.get('vs')).trim().replace('#', '') });
  return (
    <form className="row" action={compare}>
      <input
        name="vs"
        className="field"
        size={14}
        aria-label="The seq of any event of another run"
        title="The seq of any event of another run, such as 41"
        placeholder="Another run’s #"
        inputMode="numeric"
        pattern="\s*#?\d{1,15}\s*"
        required
      />
      <Button type="submit">Compare</Button>
    </form>
  );
}

function NoBaseline(): ReactNode {
  const isLoading = useStatus(isStillLoading);
  return (
    <Empty icon={SearchX} title="No earlier run of this job is loaded">
      {isLoading ? 'History is still loading.' : 'To compare it with any other run, give that run’s # above.'}
    </Empty>
  );
}

const found = (answer: ComparedRun | NoRun | undefined): ComparedRun | undefined =>
  answer && !('missing' in answer) ? answer : undefined;

/** `id` and `?vs=` are each the `seq` of any event of a run. */
export function CompareView({ id }: { id: string }): ReactNode {
  const vs = useParam('vs');
  const seq = seqOf(id);
  const { answer: baseline } = useAnswer('baseline', seq === undefined ? null : { seq });
  const otherSeq = vs === LAST_GOOD ? baseline?.seq : seqOf(vs);
  const { answer: ownAnswer } = useAnswer('comparedRun', seq === undefined ? null : { seq });
  const { answer: otherAnswer } = useAnswer('comparedRun', otherSeq === undefined ? null : { seq: otherSeq });
  const [own, other] = [found(ownAnswer), found(otherAnswer)];
  const isBaseline = baseline && baseline.seq === other?.run.firstSeq;

  let body: ReactNode;
  if (seq === undefined || (vs !== LAST_GOOD && otherSeq === undefined)) {
    body = (
      <Empty icon={SearchX} title="This address does not name two runs">
        Each is named by the seq of one of its events, as in /runs/41?vs=12.
      </Empty>
    );
  } else if (ownAnswer && 'missing' in ownAnswer) body = <MissingRun seq={seq} {...ownAnswer} />;
  else if (otherSeq === undefined) body = baseline === null && <NoBaseline />;
  else if (otherAnswer && 'missing' in otherAnswer) body = <MissingRun seq={otherSeq} {...otherAnswer} />;
  else if (own && own.run.firstSeq === other?.run.firstSeq)
    body = <Notice title="Both events are of the same run.">Give another run’s # above.</Notice>;
  else if (own && other) {
    body = (
      <>
        <Phases pair={[own, other]} otherIs={isBaseline ? BASELINE_WORDS[baseline.kind] : undefined} />
        <Differences pair={[own, other]} />
      </>
    );
  }

  const tools = (
    <div className="row wrap push">
      {baseline && !isBaseline && (
        <Button onClick={() => setParams({ vs: baseline.seq })}>
          With the {BASELINE_WORDS[baseline.kind]}
        </Button>
      )}
      {otherSeq !== undefined && other && (
        <To path={runPath(otherSeq)} params={{ vs: seq }} className="button">
          <ArrowLeftRight />
          Swap
        </To>
      )}
      <OtherRunForm />
    </div>
  );
  const name = `${own ? nameOf(own) : `#${id}`} beside ${other ? nameOf(other) : 'another run'}`;
  return (
    <PageView title={<DetailTitle list="Runs" name={name} />} tools={tools}>
      {body}
    </PageView>
  );
}
