import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { jobPath } from '../../client/paths.ts';
import type { Incident, IncidentMember } from '../../engine/answers/incidents/incident.ts';
import { allOf, clausesOf } from '../../engine/query/tree.ts';
import { groupedBy } from '../../lib/lists.ts';
import { count, plural } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { useKeptForBack } from '../../ui/kept-for-back.ts';
import { visible } from '../../ui/text.ts';
import { To } from '../widgets/links.tsx';
import { Moment } from '../widgets/moment.tsx';
import { shownText } from '../widgets/shown-text.tsx';

const NAMED_WHILE_FOLDED = 4;

/** An incident's jobs, or its topic branches. Folded, it names the first few on one line. */
export function IncidentMembers({ incident }: { incident: Incident }): ReactNode {
  const { course, members, memberCount, q } = incident;
  const [{ isOpen }, change] = useKeptForBack(`incident ${incident.key}`, () => ({ isOpen: false }));
  const isOfBranches = course === 'branch';
  const isChronic = incident.isMixed && course === 'failing';
  const named = Array.from(
    groupedBy(members, ({ name }) => name).values(),
    ([first]) => first as IncidentMember,
  );
  return (
    <details
      className="incident-members small"
      open={isOpen}
      onToggle={({ currentTarget }) => change({ isOpen: currentTarget.open })}
    >
      <summary className="row muted">
        <ChevronRight />
        <span>{isOfBranches ? plural(memberCount, 'branch', 'branches') : 'Jobs'}</span>
        {!isOpen && !isOfBranches && (
          <span className="row clipped">
            {named.slice(0, NAMED_WHILE_FOLDED).map(({ name, first }) => (
              <Tag key={name}>
                {shownText(name)}
                {isChronic && first.stated.pipeline && ` since ${shownText(first.stated.pipeline)}`}
              </Tag>
            ))}
            {named.length > NAMED_WHILE_FOLDED &&
              `and ${count(named.length + memberCount - members.length - NAMED_WHILE_FOLDED)} more`}
          </span>
        )}
      </summary>
      {isOpen &&
        members.map((member) => (
          <p key={member.name + member.context} className="incident-member">
            <span className="wrapped">
              {isOfBranches ? (
                <span className="mono">{shownText(member.name)}</span>
              ) : (
                <To
                  path={jobPath(member.name)}
                  params={{
                    q: allOf(...clausesOf(member.q).slice(1)),
                    around: course === 'slower' ? member.first.firstSeq : undefined,
                  }}
                  className="mono"
                >
                  {shownText(member.name)}
                </To>
              )}{' '}
              <span className="muted">{visible(member.context)}</span>
            </span>
            <span className="muted wrapped">
              {visible(member.words)} · {course === 'overdue' ? 'last' : 'first'} <Moment of={member.first} />
              {incident.isMixed && !isOfBranches && (
                <To path="/runs?explain" params={{ q: allOf(q, member.q) }} className="link incident-why">
                  Why?
                </To>
              )}
            </span>
            <To
              path="/runs"
              params={{ q: allOf(q, member.q) }}
              className="link figures"
              data-count={member.count}
            >
              {plural(member.count, 'run')}
            </To>
          </p>
        ))}
      {isOpen && memberCount > members.length && (
        <p className="muted">{count(memberCount - members.length)} more are not listed</p>
      )}
    </details>
  );
}
