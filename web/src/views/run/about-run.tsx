import type { ReactNode } from 'react';
import { placesOf, placeWords } from '../../cellos/runs/places.ts';
import { sourceOf } from '../../cellos/runs/project.ts';
import type { RunDetail } from '../../engine/answers/runs/detail.ts';
import { placeQuery } from '../../engine/query/ci-terms.ts';
import { named, type Query } from '../../engine/query/tree.ts';
import { CopyButton } from '../../ui/controls.tsx';
import { Fact, Facts } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { CellLink, FormationLink, JobLink, To } from '../widgets/links.tsx';
import { PipelineLink } from '../widgets/pipeline-link.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { SpecHash } from '../widgets/spec-hash.tsx';

function RunsLink({ q, text }: { q: Query; text: string }): ReactNode {
  return (
    <To path="/runs" params={{ q }} className="link">
      {shownText(text)}
    </To>
  );
}

function FilterFact({ name, value }: { name: string; value: string | undefined }): ReactNode {
  return <Fact name={name}>{value && <RunsLink q={named(name.toLowerCase(), value)} text={value} />}</Fact>;
}

/** What a run was for, and where it ran. Each value leads to the runs that share it. */
export function AboutRun({ run, job }: Pick<RunDetail, 'run' | 'job'>): ReactNode {
  const { id, stated, actor, formations } = run;
  const { project, branch, commit } = sourceOf(stated);
  const places = placesOf(run);
  const formation = formations.at(-1);
  return (
    <Facts>
      <Fact name="Job">{job !== id && <JobLink name={job} className="mono link" />}</Fact>
      <Fact name="Pipeline">{stated.pipeline && <PipelineLink of={stated} className="link" />}</Fact>
      <FilterFact name="Project" value={project} />
      <FilterFact name="Branch" value={branch} />
      <FilterFact name="Commit" value={commit} />
      <Fact name="Place">
        {places.length > 0 && (
          <span className="row wrap">
            {places.map((place) => (
              <RunsLink key={place.key} q={placeQuery(place)} text={placeWords(place).replace(/^on /, '')} />
            ))}
          </span>
        )}
      </Fact>
      <FilterFact name="Tenant" value={stated.tenant} />
      <Fact name="Who">{actor && actor.label !== stated.tenant && <ActorLabel actor={actor} />}</Fact>
      <Fact name="Formation, by name">
        {formation && <FormationLink {...formation} className="mono link" />}
      </Fact>
    </Facts>
  );
}

export function RunIds({ run: { id, runId, specId, specHash } }: Pick<RunDetail, 'run'>): ReactNode {
  return (
    <>
      <Fact name="Cell">
        <CellLink id={id} className="mono link" />
      </Fact>
      <Fact name="Run id">{runId && <code>{visible(runId)}</code>}</Fact>
      <Fact name="Spec">{specId !== id && specId && <code>{visible(specId)}</code>}</Fact>
      <Fact name="Spec hash">
        {specHash && (
          <span className="row">
            <SpecHash hash={specHash} />
            <CopyButton text={specHash} what="spec hash" />
          </span>
        )}
      </Fact>
    </>
  );
}
