import { useMemo } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import { cellPath, runPath } from '../../client/paths.ts';
import type { FormationDetail, MemberNode } from '../../engine/answers/formations/formation-detail.ts';
import { listOf } from '../../lib/words.ts';
import { visible } from '../../ui/text.ts';
import { type GraphFolds, type GraphNode, readFolds, unfolded, writeFolds } from './graph-folding.ts';

export const isFailing = ({ cell, isReportedFailed }: MemberNode): boolean =>
  isReportedFailed || cell?.cause !== undefined;

/** A cell's page leads with its latest run, which may be from after this formation. */
export function pathOf({ cell, earlierRun }: MemberNode): string | undefined {
  return earlierRun === undefined ? cell && cellPath(cell.id) : runPath(earlierRun);
}

export function sharedWords({ sharedWith }: MemberNode): string | undefined {
  return sharedWith.length > 0 ? `may be ${visible(listOf(sharedWith))}’s` : undefined;
}

export function hiddenBy({ hidden }: GraphNode, { tree }: FormationDetail): MemberNode[] {
  return hidden.flatMap(([from, to]) => tree.slice(from, to).map(({ node }) => node));
}

/** The folds in the address, which the graph and the list share, and what a click on a node does to them. */
export function useFolds(): [GraphFolds, (node: GraphNode) => void] {
  const written = useParam('folds');
  const folds = useMemo(() => readFolds(written), [written]);
  return [folds, (node) => setParams({ folds: writeFolds(unfolded(folds, node)) }, { replace: true })];
}
