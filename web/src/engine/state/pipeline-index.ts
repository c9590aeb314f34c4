import { projectOf, sourceOf } from '../../cellos/runs/project.ts';
import type { RunRecord } from '../../cellos/runs/record.ts';
import type { Stated } from '../../cellos/runs/stated.ts';
import { countUpTo, insertBySeq } from '../../lib/sorted.ts';

/** The first event of a pipeline's first run. */
export interface PipelineStart {
  seq: number;
  time: number | undefined;
  pipeline: string;
  /** The `seq` at which the pipeline's latest run began, which decides when the pipeline is forgotten. */
  lastSeq: number;
  /** The starts of all pipelines of the same project and branch, including this one. */
  ofBranch: PipelineStart[];
}

/** When each pipeline began, which is the order in which results are read. */
export class PipelineIndex {
  /** By project, and then by the pipeline's id. */
  readonly #starts = new Map<string, Map<string, PipelineStart>>();
  readonly #branches = new Map<string, PipelineStart[]>();
  /** Changes when a start is recorded that lies before the latest known start, as when older history is loaded. */
  revision = 0;
  #latestSeq = 0;

  get projectCount(): number {
    return this.#starts.size;
  }

  add({ stated, first: { seq, time } }: RunRecord): void {
    const { pipeline } = stated;
    const known = this.startOf(stated);
    if (known) known.lastSeq = Math.max(known.lastSeq, seq);
    if (pipeline === undefined || (known && known.seq <= seq)) return;
    if (known) known.ofBranch.splice(countUpTo(known.ofBranch, known.seq) - 1, 1);
    if (seq < this.#latestSeq) this.revision++;
    this.#latestSeq = Math.max(this.#latestSeq, seq);

    const { key } = projectOf(stated);
    const branch = `${key}\0${sourceOf(stated).branch}`;
    const ofBranch = this.#branches.get(branch) ?? [];
    const start = { seq, time, pipeline, lastSeq: known?.lastSeq ?? seq, ofBranch };
    insertBySeq(ofBranch, start);
    this.#branches.set(branch, ofBranch);
    this.#starts.set(key, (this.#starts.get(key) ?? new Map<string, PipelineStart>()).set(pipeline, start));
  }

  startOf(stated: Stated): PipelineStart | undefined {
    const { pipeline } = stated;
    return pipeline === undefined ? undefined : this.#starts.get(projectOf(stated).key)?.get(pipeline);
  }

  /** The first `most` pipelines of the same branch that began after this run's own, up to event `at`. */
  newerThan(stated: Stated, most: number, at = Infinity): PipelineStart[] {
    const { ofBranch = [], seq = 0 } = this.startOf(stated) ?? {};
    const next = countUpTo(ofBranch, seq);
    return ofBranch.slice(next, next + most).filter((start) => start.seq <= at);
  }

  /** Forgets the pipelines whose runs all began before `seq`. */
  forgetBefore(seq: number): void {
    for (const [project, starts] of this.#starts) {
      for (const [pipeline, { lastSeq }] of starts) if (lastSeq < seq) starts.delete(pipeline);
      if (starts.size === 0) this.#starts.delete(project);
    }
    for (const [branch, starts] of this.#branches) {
      const firstKept = starts.findIndex(({ lastSeq }) => lastSeq >= seq);
      if (firstKept === -1) this.#branches.delete(branch);
      else starts.splice(0, firstKept);
    }
  }
}
