import type { ReactNode } from 'react';
import type { FormationState } from '../../cellos/formation.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { FormationDetail } from '../../engine/answers/formations/formation-detail.ts';
import { count, shellWord } from '../../lib/words.ts';
import { Command, CopyButton, Tag } from '../../ui/controls.tsx';
import { Card, Empty, Fact, Facts, Notice, PageView } from '../../ui/layout.tsx';
import { Siblings } from '../../ui/name.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { DetailTitle, NotKnown } from '../widgets/detail-title.tsx';
import { EventsCard } from '../widgets/events-card.tsx';
import { JsonTree } from '../widgets/json-tree.tsx';
import { MemberBar } from '../widgets/member-bar.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import { Graph } from './graph.tsx';
import { MemberTree } from './member-tree.tsx';
import { Rollout } from './rollout.tsx';

/** For a formation that is known only from the server's list. */
const STATUS_DOUBTS: Partial<Record<FormationState, string>> = {
  running:
    'The server says running, which it also says while launching or degraded. No loaded event tells which.',
  failed: 'The server says failed, which it also says of a deleted formation. No loaded event tells which.',
};

/** A name that begins with a dash would be read as a flag. */
function cellctl(verb: string, name: string): string {
  return `cellctl ${verb} ${name.startsWith('-') ? '-- ' : ''}${shellWord(name)}`;
}

function Members({ detail }: { detail: FormationDetail }): ReactNode {
  const { manifest, isManifestLost } = detail;
  return (
    <Card title="Who authorises whom" note="Runs by name and time" isFlush>
      {manifest ? (
        <MemberTree detail={detail} />
      ) : (
        <Empty title={isManifestLost ? 'The server no longer has the manifest' : 'No manifest is loaded'}>
          {isManifestLost ? 'It forgets manifests when it restarts.' : 'Events do not carry one.'} Without it,
          the members are not known.
        </Empty>
      )}
    </Card>
  );
}

function About({ detail: { formation, phases } }: { detail: FormationDetail }): ReactNode {
  const { id, name, state, mark, memberCount } = formation;
  const created = phases.find(({ phase }) => phase === 'pending');
  return (
    <Card title="About">
      <Facts>
        <Fact name="Id">
          <span className="row">
            <code className="wrapped">{visible(id)}</code>
            <CopyButton text={id} what="id" />
          </span>
        </Fact>
        <Fact name="State">{!mark && STATUS_DOUBTS[state]}</Fact>
        <Fact name="Created">{created && <Time value={created.time} />}</Fact>
        <Fact name="Updated">{mark && <Time value={mark.time} />}</Fact>
        <Fact name="Members">{memberCount !== undefined && count(memberCount)}</Fact>
        <Fact name="Cells">
          <MemberBar formation={formation} />
        </Fact>
      </Facts>
      {state !== 'deleted' && (
        <>
          <p className="muted">The console never writes. To delete this formation, run:</p>
          <Command text={cellctl('delete formation', name)} />
        </>
      )}
    </Card>
  );
}

export function FormationView({ id }: { id: string }): ReactNode {
  const { answer: detail } = useAnswer('formation', { key: id });

  const title = <DetailTitle list="Formations" name={detail?.formation.name ?? id} />;
  if (!detail) return <PageView title={title}>{detail === null && <NotKnown noun="formation" />}</PageView>;
  const { formation, phases, manifest, isManifestLost, now } = detail;
  const tools = (
    <>
      <CopyButton text={formation.name} what="name" />
      <StateBadge state={formation.state} />
      {formation.isStalled && <Tag tone="warn">looks stalled</Tag>}
    </>
  );
  return (
    <PageView title={title} tools={tools}>
      {manifest && isManifestLost && (
        <Notice title="The server no longer has the manifest.">
          This is the copy read before it restarted.
        </Notice>
      )}
      <Siblings value={detail.tree.map(({ node }) => node.id)}>
        {manifest && <Graph key={formation.id} detail={detail} />}
        <div className="columns">
          <Members detail={detail} />
          <div className="stack">
            <Rollout phases={phases} now={formation.mark ? now : undefined} />
            <About detail={detail} />
          </div>
        </div>
      </Siblings>
      <EventsCard scope={{ formation: formation.id }} />
      {manifest && (
        <Card title="Manifest" tools={<CopyButton className="push" text={manifest.json} what="manifest" />}>
          <JsonTree text={manifest.json} />
        </Card>
      )}
    </PageView>
  );
}
