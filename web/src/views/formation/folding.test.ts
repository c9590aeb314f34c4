import { expect, test } from 'vitest';
import { treeOf } from '../../cellos/member-tree.ts';
import { linesOf } from './folding.ts';

const UNTOUCHED = { open: new Map(), listedWhole: new Set<string>() };
const member = (id: string, authorizedBy?: string) => ({
  id,
  authorizedBy,
  cell: undefined,
  isReportedFailed: id === 'w-30-7',
});
const summary = (line) => (line.kind === 'more' ? `+${line.members}` : line.row.node.id);

test('of a thousand members, the failing one is in view and the rest are counted', () => {
  const leads = Array.from({ length: 40 }, (_, lead) => [
    member(`lead-${lead}`, 'root'),
    ...Array.from({ length: 24 }, (_, n) => member(`w-${lead}-${n}`, `lead-${lead}`)),
  ]);
  const lines = linesOf(treeOf([...leads.flat(), member('root')], 'root'), UNTOUCHED);
  expect(lines.map(summary)).toEqual(expect.arrayContaining(['root', 'lead-30', 'w-30-7', '+15', '+775']));
  expect(lines.length).toBeLessThan(25);
  const counted = lines.map((line) =>
    line.kind === 'more' ? line.members : 1 + (line.isOpen ? 0 : line.row.descendants),
  );
  expect(counted.reduce((a, b) => a + b)).toBe(1001);
});

test('members in a cycle, or under nobody, are still listed once', () => {
  const rows = treeOf([member('a', 'b'), member('b', 'a'), member('lost', 'nobody'), member('root')], 'root');
  expect(linesOf(rows, UNTOUCHED).map(summary)).toEqual(['root', 'lost', 'a', 'b']);
});
