import { CircleCheck, CirclePause, CircleX, type LucideIcon, Shuffle, Snail, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Course } from '../../cellos/runs/course.ts';
import { timeOfRun } from '../../cellos/runs/run.ts';
import type { Params } from '../../client/paths.ts';
import { formationPath, jobPath, runPath } from '../../client/paths.ts';
import type { Attention } from '../../engine/answers/overview/overview.ts';
import { withTerm } from '../../engine/query/syntax.ts';
import { count, plural } from '../../lib/words.ts';
import type { Tone } from '../../ui/controls.tsx';
import { Tag } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { To } from '../widgets/links.tsx';
import { PipelineLink } from '../widgets/pipeline-link.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';
import { shownText } from '../widgets/shown-text.ts';

type Incident = Attention['incidents'][number];
type Look = { tone: Tone; icon: LucideIcon; word: string; title: string };

const STRIP_SLOTS = 40;

const LOOKS: Record<Course, Look> = {
  failing: {
    tone: 'bad',
    icon: CircleX,
    word: 'still failing',
    title: 'Later runs do not show it to be over.',
  },
  new: {
    tone: 'bad',
    icon: Sparkles,
    word: 'new',
    title: 'It began lately, and later runs do not show it to be over.',
  },
  flaky: {
    tone: 'warn',
    icon: Shuffle,
    word: 'flaky',
    title: 'It passes on a retry, or fails and passes by turns.',
  },
  slower: { tone: 'warn', icon: Snail, word: 'slower', title: 'Its passes take longer than they used to.' },
  recovered: {
    tone: 'good',
    icon: CircleCheck,
    word: 'recovered',
    title: 'Later runs have passed under the same conditions.',
  },
};
const DORMANT: Look = {
  tone: 'warn',
  icon: CirclePause,
  word: 'not run since',
  title: 'It failed, and nothing has run under the same conditions since.',
};

function When({
  incident: { course, first, relapse, last, isDormant, lastRunTime },
}: {
  incident: Incident;
}): ReactNode {
  const link = (run: Incident['first']): ReactNode => (
    <To path={runPath(run.firstSeq)}>
      <Time value={timeOfRun(run)} />
    </To>
  );
  const isOne = first.firstSeq === last.firstSeq;
  if (isDormant)
    return (
      <>
        Last ran <Time value={lastRunTime} />
        {!isOne && <>, first failed {link(first)}</>}
      </>
    );
  if (isOne) return <>At {link(last)}</>;
  if (course === 'recovered')
    return (
      <>
        From {link(first)} to {link(last)}
      </>
    );
  const onset = relapse ?? first;
  return (
    <>
      {relapse ? 'Again since' : 'Since'} {link(onset)}
      {onset.stated.pipeline && (
        <>
          {' '}
          (pipeline <PipelineLink of={onset.stated} />)
        </>
      )}
      {relapse && <>, first {link(first)}</>}
      {course !== 'slower' && <>, last {link(last)}</>}
    </>
  );
}

/** `rangeTerm` limits the row's links to the time range that was counted. */
export function IncidentRow({ incident, rangeTerm }: { incident: Incident; rangeTerm: string }): ReactNode {
  const { course, headline, notes, jobs, jobCount, total, inferred, last, recent, formations, q, whyQ } =
    incident;
  const { word, ...look } = incident.isDormant ? DORMANT : LOOKS[course];
  const inRange = (filter: string): Params => ({ q: rangeTerm ? withTerm(filter, rangeTerm) : filter });
  const more = jobCount > jobs.length ? ` and ${count(jobCount - jobs.length)} more` : '';
  const details = [...(jobCount > 1 ? [jobs.join(', ') + more] : []), ...notes];
  let why = { path: '/runs?explain', params: inRange(whyQ), title: 'What sets these runs apart' };
  if (incident.count === 1) why = { path: runPath(last.firstSeq), params: {}, title: 'What this run did' };
  if (course === 'slower')
    why = { path: jobPath(jobs[0] ?? ''), params: {}, title: 'How long its runs took' };
  return (
    <li className="incident" data-incident={course} data-runs={incident.count}>
      <Tag {...look}>{word}</Tag>
      <p className="wrapped">
        <To path="/runs" params={inRange(q)}>
          <strong>{visible(headline)}</strong>
        </To>
        <To {...why} className="link incident-why">
          Why?
        </To>
      </p>
      <p className="incident-detail muted wrapped">
        {formations.map(({ id, name, state }) => (
          <span key={id}>
            <To path={formationPath(id)}>
              Formation {visible(name)} {state === 'failed' ? 'failed' : 'is degraded'}
            </To>
            {' · '}
          </span>
        ))}
        <When incident={incident} />
        {details.map((detail) => ` · ${shownText(detail)}`).join('')}
      </p>
      <p
        className="incident-count figures"
        title="Of the runs with a result under the same conditions, while it lasted"
      >
        <strong>{count(incident.count)}</strong>{' '}
        {course === 'slower' ? 'slow runs' : total === 1 ? 'failed run' : `of ${plural(total, 'run')}`}
        {inferred > 0 && <span className="muted"> {count(inferred)} inferred</span>}
      </p>
      <RunStrip strip={recent} slots={STRIP_SLOTS} />
    </li>
  );
}
