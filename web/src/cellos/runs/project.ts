/** A run's project, branch, commit and pipeline. Any of them may be absent. */

import { pushTo } from '../../lib/lists.ts';
import { boundedMemo, intern } from '../../lib/memo.ts';
import { labelOf, type Stated } from './stated.ts';

/** The labels from which each value is read, in order of preference. */
export const SOURCE_LABELS = {
  project: ['repository', 'repo', 'project'],
  branch: ['branch', 'ref'],
  commit: ['commit', 'sha', 'commit_sha', 'head_sha', 'git_sha', 'revision'],
};

export type Source = Record<keyof typeof SOURCE_LABELS, string | undefined>;

const sources = boundedMemo<Source>(10_000);

export function sourceOf(stated: Stated): Source {
  return sources(stated.label ?? '', () => {
    const firstOf = (names: readonly string[]): string | undefined =>
      names.map((name) => labelOf(stated, name)).find((value) => value !== undefined);
    return {
      project: firstOf(SOURCE_LABELS.project),
      branch: firstOf(SOURCE_LABELS.branch)?.replace(/^refs\/heads\//, ''),
      commit: firstOf(SOURCE_LABELS.commit),
    };
  });
}

/** Jobs and pipelines of different projects are unrelated, even if they have the same names. */
export interface Project {
  key: string;
  platform: string | undefined;
  tenant: string | undefined;
  /** The value of the label `repository`, `repo` or `project`. */
  label: string | undefined;
  /** The label, or else the tenant, or else the platform, or else empty. */
  name: string;
}

/** Caches projects by labels and tenant. Uncached, building each run's key takes longer than loading the history. */
const projectsByLabels = boundedMemo<Map<string | undefined, Project[]>>(10_000);

export function projectOf(stated: Stated): Project {
  const { platform, tenant } = stated;
  const byTenant = projectsByLabels(stated.label ?? '', () => new Map());
  let project = byTenant.get(tenant)?.find((one) => one.platform === platform);
  if (!project) {
    const label = sourceOf(stated).project;
    const key = intern(`${platform ?? ''}\0${tenant ?? ''}\0${label ?? ''}`);
    project = { key, platform, tenant, label, name: label ?? tenant ?? platform ?? '' };
    pushTo(byTenant, tenant, project);
  }
  return project;
}

/** Identifies a pipeline across projects. Undefined for a run with no pipeline. */
export function pipelineKeyOf(stated: Stated): string | undefined {
  return stated.pipeline && `${projectOf(stated).key}\0${stated.pipeline}`;
}

const LONG_LIVED =
  /^(?:main|master|trunk|default|dev|devel|develop|development|next|nightly|staging|prod|production|stable|release|(?:releases?|stable|maint|maintenance|support|lts)[-/_.].*|v?\d+(?:\.(?:\d+|x))+(?:[-.](?:stable|lts|release))?|\d+-\d+-stable)$/i;

/** A trunk is a long-lived branch, or none. Any other branch is a topic: somebody's unfinished change. */
export const isTrunk = (branch: string | undefined): boolean =>
  branch === undefined || LONG_LIVED.test(branch);
