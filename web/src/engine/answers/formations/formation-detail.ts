import type { Manifest, Member, PhaseMark } from '../../../cellos/formation.ts';
import { memberTreeOf, type TreeRow } from '../../../cellos/member-tree.ts';
import { countUpTo } from '../../../lib/sorted.ts';
import type { Context } from '../../state/context.ts';
import { type FormationRow, formationRow } from './formation-row.ts';
import { type MemberRun, memberRun } from './member-run.ts';

export interface MemberNode extends Member, MemberRun {
  /** The formation's latest event lists it among the failed. */
  isReportedFailed: boolean;
}

export interface FormationDetail {
  formation: FormationRow;
  /** Oldest first. */
  phases: PhaseMark[];
  manifest: Manifest | undefined;
  /** The server lists it without a manifest, as it does after a restart. */
  isManifestLost: boolean;
  tree: TreeRow<MemberNode>[];
  /** The time of the moment shown. */
  now: number | undefined;
}

export function formation(context: Context, { key }: { key: string }): FormationDetail | null {
  const { store, at } = context;
  const entry = store.formations.find(key);
  const state = entry && store.formations.stateOf(entry, at);
  if (!entry || !state) return null;
  const { manifest, marks, listed } = entry;
  const failed = new Set(state.mark?.failedCells);
  const members = (manifest?.members ?? []).map((member) => ({
    ...member,
    ...memberRun(context, entry.id, member.id),
    isReportedFailed: failed.has(member.id),
  }));
  return {
    formation: formationRow(context, state),
    phases: marks.slice(0, countUpTo(marks, at ?? Infinity)),
    manifest,
    isManifestLost: listed !== undefined && listed.manifest === undefined,
    now: context.now,
    tree: memberTreeOf(members, manifest?.coordinator),
  };
}
