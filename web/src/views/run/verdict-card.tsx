import { CircleCheck, CircleX, Minus, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Remark } from '../../cellos/verdict/remark.ts';
import { NO_CHAIN, type VerdictLine } from '../../cellos/verdict/verdict.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { RunDetail } from '../../engine/answers/runs/detail.ts';
import { Card, Fact, Facts } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { SaveReportButton } from '../evidence/save-report.tsx';
import { EventLink } from '../widgets/links.tsx';

const LOOKS = {
  good: { icon: CircleCheck, label: 'Shown' },
  quiet: { icon: Minus, label: 'Note' },
  warn: { icon: TriangleAlert, label: 'Caution' },
  bad: { icon: CircleX, label: 'Fault' },
} as const;

function Line({ remark: { tone, text, seq } }: { remark: Remark }): ReactNode {
  const { icon: Icon, label } = LOOKS[tone];
  return (
    <p className="row marked" data-tone={tone}>
      <Icon role="img" aria-label={label} />
      <span className="wrapped">
        {visible(text)} {seq !== undefined && <EventLink seq={seq} className="muted figures link" />}
      </span>
    </p>
  );
}

const isIdle = ({ remarks }: VerdictLine): boolean => remarks.every((remark) => remark.isIdle);

function Lines({ lines }: { lines: readonly VerdictLine[] }): ReactNode {
  return (
    <Facts>
      {lines.map(({ topic, remarks }) => (
        <Fact key={topic} name={topic}>
          {remarks.map((remark) => (
            <Line key={remark.text} remark={remark} />
          ))}
        </Fact>
      ))}
    </Facts>
  );
}

function Folded({ title, lines }: { title: string; lines: readonly VerdictLine[] }): ReactNode {
  if (lines.length === 0) return null;
  return (
    <details>
      <summary className="muted">
        {title}: {lines.map(({ topic }) => topic.toLowerCase()).join(', ')}
      </summary>
      <Lines lines={lines} />
    </details>
  );
}

export function VerdictCard({ detail: { run, verdict } }: { detail: RunDetail }): ReactNode {
  const { answer: usual } = useAnswer('usualWarnings', undefined);
  const isUsual = ({ remarks }: VerdictLine): boolean =>
    remarks.every(({ text }) => usual?.texts.includes(text));
  // Lines that were folded a moment after they showed would move the page.
  if (!usual) return null;
  const tools = (
    <span className="row push">
      <SaveReportButton of={{ seq: run.firstSeq }} />
    </span>
  );
  return (
    <Card title="Verdict" tools={tools}>
      <Lines lines={verdict.filter((line) => !isIdle(line) && !isUsual(line))} />
      <Folded title="Warnings that are usual in this fleet" lines={verdict.filter(isUsual)} />
      <Folded title="Nothing to report" lines={verdict.filter(isIdle)} />
      {run.isSigned && <p className="muted">{NO_CHAIN}</p>}
    </Card>
  );
}
