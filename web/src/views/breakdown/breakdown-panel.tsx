import { memo, type ReactNode } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { Breakdown, BreakdownQuestion } from '../../engine/answers/breakdown/breakdown.ts';
import { count, plural } from '../../lib/words.ts';
import { Empty } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { FieldList } from './field-list.tsx';
import { Panel, useAnalysis } from './panel.tsx';
import { SpreadChart } from './spread-chart.tsx';
import { useValueSorting, ValueTable } from './value-table.tsx';
import './breakdown.css';

const NOUNS = { events: 'event', runs: 'run' };

function summaryOf({ list, rows, distinct, total, missing, copies, isCut, isPartial }: Breakdown): string {
  const values =
    rows.length < distinct
      ? `The top ${rows.length} of ${count(distinct)} values`
      : plural(distinct, 'value');
  return [
    `${values} in ${plural(total - missing, NOUNS[list])}${isPartial ? ' so far…' : '.'}`,
    missing > 0 && `${count(missing)} more ${missing === 1 ? 'has' : 'have'} none.`,
    copies > 0 && `Left out ${plural(copies, 'copy', 'copies')}.`,
    isCut && `That is too many values to hold, so older ${list} are left out.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function Values({ of }: { of: Breakdown }): ReactNode {
  const { list, q, by, rows, total, copies, spread, isPartial } = of;
  if (rows.length === 0 && isPartial) return <Empty title="Counting…" />;
  if (total === 0)
    return <Empty title={`No ${list} to count`}>{copies > 0 && 'A copy of an event does not count.'}</Empty>;
  if (rows.length === 0)
    return (
      <Empty title={`None of these ${list} has ${visible(by)}`}>
        Pick another field from the list.
        {list === 'events' && ' A run’s fields, such as job, are counted on Runs.'}
      </Empty>
    );
  return (
    <>
      {spread && <SpreadChart of={of} spread={spread} />}
      <p className="panel-note muted small wrapped">{summaryOf(of)}</p>
      <ValueTable key={JSON.stringify([by, q, of.order])} of={of} />
    </>
  );
}

/** The values of one field among a list's matches. */
export const BreakdownPanel = memo(function BreakdownPanel(question: BreakdownQuestion): ReactNode {
  const { order } = useValueSorting();
  // Without an order the engine picks the commonest values, and need not sort them all.
  const asked = { ...question, order: useParam('bysort') ? order : undefined };
  const result = useAnalysis(useAnswer('breakdown', asked, { isBackground: true }), question.q);
  const { answer } = result;
  const title = (
    <>
      By <span className="mono">{visible(question.by)}</span>
    </>
  );
  return (
    <Panel
      name="breakdown"
      title={title}
      result={result}
      tools={<FieldList {...question} />}
      onClose={() => setParams({ by: undefined, bysort: undefined })}
    >
      {/* Just after a change of field, the answer is still the previous field's. */}
      {answer?.by === question.by ? <Values of={answer} /> : <Empty title="Counting…" />}
    </Panel>
  );
});
