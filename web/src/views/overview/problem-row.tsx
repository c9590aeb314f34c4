import { CircleCheck, CircleX, type LucideIcon, Shuffle, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { CAUSES } from '../../cellos/causes.ts';
import { timeOfRun } from '../../cellos/runs/run.ts';
import type { Trend } from '../../cellos/runs/trend.ts';
import { formationPath, runPath } from '../../client/paths.ts';
import type { Attention } from '../../engine/answers/overview/overview.ts';
import { withTerm } from '../../engine/query/syntax.ts';
import { count, plural } from '../../lib/words.ts';
import { Tag, type Tone } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { To } from '../widgets/links.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';
import { shownText } from '../widgets/shown-text.ts';

type Problem = Attention['problems'][number];

const STRIP_SLOTS = 40;
const NAMED_CELLS = 3;

const LOOKS: Record<Trend, { tone: Tone; icon: LucideIcon; word: string; title: string }> = {
  failing: { tone: 'bad', icon: CircleX, word: 'still failing', title: 'No run has passed since.' },
  new: { tone: 'bad', icon: Sparkles, word: 'new', title: 'It began lately, and no run has passed since.' },
  flaky: { tone: 'warn', icon: Shuffle, word: 'flaky', title: 'It fails and passes by turns.' },
  recovered: { tone: 'good', icon: CircleCheck, word: 'recovered', title: 'Later runs have passed.' },
};

function whatWords({ telling: { cause = 'other', exitCode } }: Problem): string {
  return cause === 'exit' && exitCode !== undefined
    ? `exited with code ${exitCode}`
    : CAUSES[cause].predicate;
}

function detailOf({ cells, telling: { cause, reason } }: Problem): string {
  const names = cells.slice(0, NAMED_CELLS).join(', ') + (cells.length > NAMED_CELLS ? ', …' : '');
  // The reason for an exit or a TTL kill, or one of a single word, only restates the headline.
  const isTelling = cause !== 'exit' && cause !== 'ttl' && reason?.includes(' ');
  return [cells.length > 1 && names, isTelling && reason].filter(Boolean).join(' · ');
}

/** `rangeTerm` limits the row's links to the time range that was counted. */
export function ProblemRow({ problem, rangeTerm }: { problem: Problem; rangeTerm: string }): ReactNode {
  const { name, trend, failed, total, inferred, first, last, spec, recent, formations, q } = problem;
  const { word, ...look } = LOOKS[trend];
  const detail = detailOf(problem);
  const params = { q: rangeTerm ? withTerm(q, rangeTerm) : q };
  const why =
    failed > 1
      ? { path: '/runs?explain', params, title: 'What sets these runs apart' }
      : { path: runPath(last.firstSeq), title: 'What this run did' };
  return (
    <li className="problem">
      <Tag {...look}>{word}</Tag>
      <p className="wrapped">
        <To path="/runs" params={params}>
          <strong className="problem-name">{visible(name)}</strong> {whatWords(problem)}
        </To>
        {spec && (
          <strong className="problem-spec">
            {spec.isLatest ? ' since its spec changed' : ' with one of its specs only'}
          </strong>
        )}
        <To {...why} className="link problem-why">
          Why?
        </To>
      </p>
      <p className="problem-detail muted clipped">
        {formations.map(({ id, name: formation, state }) => (
          <span key={id}>
            <To path={formationPath(id)}>
              Formation {visible(formation)} {state === 'failed' ? 'failed' : 'is degraded'}
            </To>
            {' · '}
          </span>
        ))}
        {failed > 1 && (
          <To path={runPath(first.firstSeq)}>
            First <Time value={timeOfRun(first)} />,{' '}
          </To>
        )}
        <To path={runPath(last.firstSeq)}>
          {failed > 1 ? 'last' : 'At'} <Time value={timeOfRun(last)} />
        </To>
        {detail && <span title={shownText(detail)}> · {shownText(detail)}</span>}
      </p>
      <p className="problem-count figures">
        <strong>{count(failed)}</strong> of {plural(total, 'run')}
        {inferred > 0 && <span className="muted"> {count(inferred)} inferred</span>}
      </p>
      <RunStrip strip={recent} slots={STRIP_SLOTS} />
    </li>
  );
}
