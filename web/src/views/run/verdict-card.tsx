import { CircleCheck, CircleX, Minus, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Remark } from '../../cellos/verdict/remark.ts';
import { NO_CHAIN, type VerdictLine } from '../../cellos/verdict/verdict.ts';
import type { RunDetail } from '../../engine/answers/runs/detail.ts';
import { Glyph } from '../../ui/glyph.tsx';
import { Card, Fact, Facts } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { SaveReportButton } from '../evidence/save-report.tsx';
import { EventLink } from '../widgets/links.tsx';
import './isolation.css';

const LOOKS = {
  good: { icon: CircleCheck, label: 'Shown' },
  quiet: { icon: Minus, label: 'Note' },
  warn: { icon: TriangleAlert, label: 'Caution' },
  bad: { icon: CircleX, label: 'Fault' },
} as const;

function Line({ remark: { tone, text, seq } }: { remark: Remark }): ReactNode {
  return (
    <p className="evidence">
      <span className="toned" data-tone={tone}>
        <Glyph {...LOOKS[tone]} />
      </span>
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

export function VerdictCard({ detail: { run, verdict } }: { detail: RunDetail }): ReactNode {
  const idleLines = verdict.filter(isIdle);
  const tools = (
    <span className="row push">
      <SaveReportButton of={{ seq: run.firstSeq }} />
    </span>
  );
  return (
    <Card title="Verdict" tools={tools}>
      <Lines lines={verdict.filter((line) => !isIdle(line))} />
      {idleLines.length > 0 && (
        <details>
          <summary className="muted">
            Nothing to report: {idleLines.map(({ topic }) => topic.toLowerCase()).join(', ')}
          </summary>
          <Lines lines={idleLines} />
        </details>
      )}
      {run.isSigned && <p className="muted">{NO_CHAIN}</p>}
    </Card>
  );
}
