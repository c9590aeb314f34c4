import { expect } from '@playwright/test';
import { checkManifest } from '../../web/src/cellos/manifest/check.ts';
import { convert } from '../../web/src/cellos/manifest/convert.ts';
import { differenceOf } from '../../web/src/cellos/manifest/difference.ts';
import { edgeCases, manifestCases } from './manifest-cases.ts';
import type { Stack } from './stack.ts';
import { test } from './test.ts';

function ourVerdict(text: string) {
  const { obstacles, documents } = checkManifest(text);
  return obstacles.length > 0 ? 'cellctl' : (documents[0]?.problems[0]?.kind ?? 'admitted');
}

async function realVerdict(stack: Stack, text: string) {
  const { code, stderr } = await stack.cellctl('apply', '-f', await stack.save(text));
  if (code === 0) return 'admitted';
  if (!stderr.includes('server returned')) return /validation|maximum is/.test(stderr) ? 'cellctl' : stderr;
  return /\/problems\/(?:formation\/)?([\w-]+)/.exec(stderr)?.[1] ?? stderr;
}

async function compare(stack: Stack, cases: string[]) {
  const verdicts = new Set<string>();
  for (const text of cases) {
    const real = await realVerdict(stack, text);
    expect.soft(ourVerdict(text), JSON.stringify(text.slice(0, 400))).toBe(real);
    verdicts.add(real);
  }
  return [...verdicts].sort();
}

test('500 seeded manifests get the verdict of the real cellctl and server', async ({ stack }) => {
  test.slow();
  expect(await compare(stack, manifestCases(6, 500))).toEqual([
    'admitted',
    'authority-not-narrowing',
    'bad-request',
    'cellctl',
    'cycle',
    'duplicate-member-id',
    'no-coordinator',
    'payload-too-large',
  ]);
});

test('limits and odd scalars fall on the same side', async ({ stack }) => {
  expect(await compare(stack, edgeCases())).toEqual([
    'admitted',
    'bad-request',
    'cellctl',
    'payload-too-large',
  ]);
});

test('a converted manifest is stored as its original reads, and its name is then taken', async ({
  stack,
}) => {
  const text =
    'name: twin\ncoordinator: "0b1"\nmembers: [{id: "0b1"}, {id: "7", authorizedBy: "0b1", n: 1.5}]';
  const document = checkManifest(text).documents[0]?.formation?.document ?? {};
  const id = await stack.apply(convert(document).text);
  const stored = await stack.get<{ document: object }>(`/v1/formations/${id}`);
  expect(differenceOf(JSON.stringify(stored.document), document)).toEqual([]);
  expect(await realVerdict(stack, text)).toBe('conflict');
});
