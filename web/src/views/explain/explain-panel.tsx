import { memo, type ReactNode, useState } from 'react';
import { setParams } from '../../client/address.ts';
import { ask, useAnswer, useViewpoint } from '../../client/use-answer.ts';
import type { Explanation } from '../../engine/answers/explain/explain.ts';
import { printQuery } from '../../engine/query/print.ts';
import { allOf, term } from '../../engine/query/tree.ts';
import { Button } from '../../ui/controls.tsx';
import { Empty } from '../../ui/layout.tsx';
import { usePinnedOrder } from '../../ui/use-pinned-order.ts';
import { Panel, useAnalysis } from '../breakdown/panel.tsx';
import { Comparison } from './comparison.tsx';
import { DifferenceRow } from './difference-row.tsx';
import './explain.css';

/** Picks a set among the runs of the filter's scope. Only an answer to the current filter knows that scope. */
function SetButtons({ of, isBehind }: { of: Explanation; isBehind: boolean }): ReactNode {
  const { scope, set, others } = of;
  const viewpoint = useViewpoint();
  const [untimed, setUntimed] = useState<string>();
  const pickSlowest = async (): Promise<void> => {
    const q = await ask('slowestTenth', { q: printQuery(scope) }, viewpoint);
    if (q === null) setUntimed(printQuery(scope));
    else setParams({ q });
  };
  return (
    <>
      <Button disabled={isBehind} onClick={() => setParams({ q: allOf(scope, term('state', 'failed')) })}>
        Failed
      </Button>
      <Button disabled={isBehind || set.total + others.total === 0} onClick={pickSlowest}>
        {untimed === printQuery(scope) ? 'None has a duration' : 'Slowest tenth'}
      </Button>
    </>
  );
}

function Verdict({ of: { set, others, isTooFew } }: { of: Explanation }): ReactNode {
  if (set.total === 0)
    return <Empty title="No runs to explain">Change the filter, or pick a set above.</Empty>;
  if (others.failed + others.succeeded === 0)
    return (
      <Empty title="No others to compare with">Pick a set above, or drag over a stretch of the chart.</Empty>
    );
  return (
    <Empty title="Nothing stands out">
      {isTooFew
        ? 'These are too few runs to tell a cause from chance.'
        : 'No spec, program, tenant, label, image, policy pack or DNS answer is clearly more common in these runs than in the others. The cause may lie outside the events, as in the code that the job runs.'}{' '}
      Open one of them below, and compare it with its last good run.
    </Empty>
  );
}

function Differences({ of }: { of: Explanation }): ReactNode {
  const keyed = of.differences.map((own, index) => ({
    ...own,
    key: `${own.name} ${own.value?.term ? own.value.text : index}`,
  }));
  const [shown, pointing] = usePinnedOrder(keyed);
  return (
    <>
      {of.set.total > 0 && <Comparison of={of} />}
      <ol aria-label="What sets them apart" {...pointing}>
        {shown.map((difference) => (
          <DifferenceRow key={difference.key} difference={difference} of={of} />
        ))}
      </ol>
      {keyed.length === 0 && <Verdict of={of} />}
    </>
  );
}

/** What the runs that match `q` share, and the others do not. */
export const ExplainPanel = memo(function ExplainPanel(question: { q: string; reach: string }): ReactNode {
  const result = useAnalysis(useAnswer('explain', question, { isBackground: true }), question.q);
  const { answer } = result;
  return (
    <Panel
      name="explanation"
      title="What sets them apart"
      tools={answer && <SetButtons of={answer} isBehind={answer.q !== question.q} />}
      result={result}
      onClose={() => setParams({ explain: undefined })}
    >
      {answer && !answer.isPartial ? (
        <Differences key={`${answer.q} ${answer.reach}`} of={answer} />
      ) : (
        <Empty title="Comparing…" />
      )}
    </Panel>
  );
});
