import { expect, test } from 'vitest';
import { memberTreeOf } from '../../cellos/member-tree.ts';
import { foldGraph, readFolds, unfolded, writeFolds } from './graph-folding.ts';
import { BOX, layOut, viewportOf } from './graph-layout.ts';

const SHAPES = {
  wide: () => 0,
  deep: (n) => n - 1,
  bushy: (n) => Math.floor((n - 1) / 10),
  binary: (n) => Math.floor((n - 1) / 2),
  comb: (n) => (n % 2 ? n - 1 : n - 2),
  unrelated: () => 'nobody',
};
const FAILURES = { none: () => false, last: (n) => n === 999, some: (n) => n % 7 === 3, all: () => true };

function drawn(shape: string, failures: string, folds = readFolds(), length = 1000) {
  const members = Array.from({ length }, (_, n) => ({
    id: `${n}`,
    authorizedBy: n === 0 ? undefined : `${SHAPES[shape](n)}`,
  }));
  const rows = memberTreeOf(members, '0');
  const failing = rows.map(({ node }) => FAILURES[failures](Number(node.id)));
  const layout = layOut(foldGraph(rows, failing, folds));
  const nodes = layout.boxes.map(({ node }) => node);
  const indexes = nodes.flatMap(({ index }) => (index >= 0 ? [index] : []));
  const hidden = nodes
    .flatMap((node) => node.hidden)
    .flatMap(([from, to]) => [...rows.keys()].slice(from, to));
  return {
    layout,
    nodes,
    ids: indexes.map((index) => rows[index].node.id),
    counted: [...indexes, ...hidden],
  };
}

const CASES = Object.keys(SHAPES).flatMap((shape) => Object.keys(FAILURES).map((it) => [shape, it]));

test.each(CASES)(
  '1,000 members, %s, %s failing: few nodes, and each member counted once',
  (shape, failures) => {
    const { nodes, counted, layout, ids } = drawn(shape, failures);
    expect(nodes.length).toBeLessThan(45);
    expect(counted.sort((a, b) => a - b)).toEqual([...Array(1000).keys()]);
    if (failures === 'last') expect(ids).toContain('999');
    const overlaps = (a, b) => a !== b && a.x === b.x && Math.abs(a.y - b.y) < BOX.height;
    expect(layout.boxes.filter((a) => layout.boxes.some((b) => overlaps(a, b)))).toEqual([]);
  },
);

test.each(Object.keys(SHAPES))('clicks, kept in the address, reach every member when %s', (shape) => {
  let folds = readFolds();
  for (let clicks = 0; clicks < 100; clicks++) {
    const next = drawn(shape, 'some', folds, 60).nodes.find(({ hidden }) => hidden.length > 0);
    if (next) folds = readFolds(writeFolds(unfolded(folds, next)));
  }
  expect(drawn(shape, 'some', folds, 60).ids).toHaveLength(60);
});

test('a small formation is drawn whole', () => {
  expect(drawn('binary', 'none', readFolds(), 12).ids).toHaveLength(12);
});

test('a graph that is too large to read whole is shown round its focus', () => {
  const { x, y, scale } = viewportOf(
    { width: 4000, height: 100 },
    { width: 400, height: 300 },
    { x: 2000, y: 0 },
  );
  expect(scale).toBe(0.8);
  expect(x + (2000 + BOX.width / 2) * scale).toBeCloseTo(200, 0);
  expect(y).toBe(110);
});

test('members in a cycle, or under nobody, are still drawn once', () => {
  const authorisers = { a: 'b', b: 'a', lost: 'nobody', root: undefined };
  const rows = memberTreeOf(
    Object.entries(authorisers).map(([id, authorizedBy]) => ({ id, authorizedBy })),
    'root',
  );
  const { boxes } = layOut(foldGraph(rows, [false, false, false, false], readFolds()));
  expect(boxes.slice(1).map(({ node }) => rows[node.index].node.id)).toEqual(['root', 'lost', 'a', 'b']);
});
