import {
  CircleCheck,
  CirclePause,
  CircleX,
  ClockAlert,
  GitBranch,
  Shuffle,
  Snail,
  Sparkles,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { formationPath, jobPath, runPath } from '../../client/paths.ts';
import type { Course } from '../../engine/answers/incidents/incident.ts';
import type { Attention } from '../../engine/answers/overview/overview.ts';
import { count, plural } from '../../lib/words.ts';
import { type Look, Tag } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';
import { To } from '../widgets/links.tsx';
import { Moment } from '../widgets/moment.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { IncidentMembers } from './incident-members.tsx';

type Incident = Attention['incidents'][number];
export type RowLook = Look & { word: string };

const STRIP_SLOTS = 40;

const LOOKS: Record<Course, RowLook> = {
  failing: {
    tone: 'bad',
    icon: CircleX,
    word: 'still failing',
    title: 'It has not passed since, where it failed.',
  },
  new: { tone: 'bad', icon: Sparkles, word: 'new', title: 'It passed in the pipeline before.' },
  overdue: {
    tone: 'bad',
    icon: ClockAlert,
    word: 'overdue',
    title: 'It ran on a steady schedule, and has stopped.',
  },
  flaky: {
    tone: 'warn',
    icon: Shuffle,
    word: 'flaky',
    title: 'The same code failed and then passed, more than once.',
  },
  slower: { tone: 'warn', icon: Snail, word: 'slower', title: 'Its passes take longer than they used to.' },
  recovered: {
    tone: 'good',
    icon: CircleCheck,
    word: 'recovered',
    title: 'The same jobs have passed since.',
  },
  branch: {
    tone: 'quiet',
    icon: GitBranch,
    word: 'topics',
    title: 'Failures that belong to single branches.',
  },
};
const DORMANT: RowLook = {
  tone: 'warn',
  icon: CirclePause,
  word: 'not run since',
  title: 'It failed, and has not run there since.',
};

/** The words before the time of an incident that one run dates. */
function leadOf({ course, first, last, isDormant, isMixed }: Incident): string | undefined {
  if (course === 'overdue' || isDormant) return 'Last ran';
  if (isMixed) return 'Last at';
  return first.firstSeq === last.firstSeq && course !== 'slower' ? 'At' : undefined;
}

function When({ incident }: { incident: Incident }): ReactNode {
  const { course, first, relapse, last, mayBeOlder } = incident;
  const lead = leadOf(incident);
  if (lead)
    return (
      <>
        {lead} <Moment of={last} isBrief={lead === 'Last at'} />
      </>
    );
  const since = relapse ? 'Again since' : mayBeOlder ? 'Since at least' : 'Since';
  return (
    <>
      {course === 'recovered' ? 'From' : since} <Moment of={relapse ?? first} />
      {relapse && (
        <>
          , first <Moment of={first} isBrief />
        </>
      )}
      {course !== 'slower' && (
        <>
          {course === 'recovered' ? ' to' : ', last'} <Moment of={last} isBrief />
        </>
      )}
    </>
  );
}

function WhyLink({ why }: { why: NonNullable<Incident['why']> }): ReactNode {
  const to =
    'run' in why
      ? { path: runPath(why.run), title: 'What this run did' }
      : 'job' in why
        ? { path: jobPath(why.job), params: { q: why.q, around: why.from }, title: 'How long its runs took' }
        : { path: '/runs?explain', params: { q: why.explain }, title: 'What sets these runs apart' };
  return (
    <To {...to} className="link incident-why">
      Why?
    </To>
  );
}

function countWords({ course, count: runs, total }: Incident): string {
  if (course === 'overdue') return runs === 1 ? 'job' : 'jobs';
  if (course === 'slower') return 'slow runs';
  return (total ?? 1) > 1 ? `of ${plural(total ?? 0, 'run')}` : runs === 1 ? 'failed run' : 'failed runs';
}

export function IncidentRow({ incident }: { incident: Incident }): ReactNode {
  const { course, headline, notes, inferred, recent, formations, q, why, memberCount } = incident;
  const { word, ...look } = incident.isDormant ? DORMANT : LOOKS[course];
  return (
    <li className="incident" data-incident={course} data-runs={incident.count}>
      <Tag {...look}>{word}</Tag>
      <p className="wrapped">
        <To path="/runs" params={{ q }} data-count={incident.count}>
          <strong>{visible(headline)}</strong>
        </To>
        {why && <WhyLink why={why} />}
      </p>
      <p className="incident-detail muted small wrapped">
        {formations.map(({ id, name, state }) => (
          <span key={id}>
            <To path={formationPath(id)}>
              Formation {visible(name)} {state === 'failed' ? 'failed' : 'is degraded'}
            </To>
            {' · '}
          </span>
        ))}
        <When incident={incident} />
        {notes.map((note) => ` · ${shownText(note)}`).join('')}
      </p>
      <p
        className="incident-count figures"
        title="Of the runs with a result in the same place, while it lasted"
      >
        <strong>{count(incident.count)}</strong> {countWords(incident)}
        {inferred > 0 && <span className="line muted small"> {count(inferred)} inferred</span>}
      </p>
      {recent && <RunStrip strip={recent} slots={STRIP_SLOTS} />}
      {memberCount > 1 && <IncidentMembers incident={incident} />}
    </li>
  );
}
