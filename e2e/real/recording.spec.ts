import { expect } from '@playwright/test';
import type { CloudEvent } from '../../demo/cloud-event.ts';
import { recordedEvents } from '../support/fixtures.ts';
import { runScenarios } from './scenarios.ts';
import { test } from './test.ts';

/** Each kind of event that each cell or formation published, with its fields. */
function kindsOf(entries: { event: CloudEvent }[]) {
  const kinds = entries.map(({ event }) => {
    const { type, data } = (event.data.event ?? event) as CloudEvent;
    return `${data.cellId ?? data.formationName ?? data.specId} ${type} ${Object.keys(data)}`;
  });
  return [...new Set(kinds)].sort();
}

test('the fixtures are what the real programs publish', async ({ stack }) => {
  await runScenarios(stack);
  const { events } = await stack.get<{ events: { event: CloudEvent }[] }>('/v1/events?limit=1000');
  // What this cell reports depends on whether the host allows network namespaces.
  const portable = (kind: string) => !kind.startsWith('own-network ');
  expect(kindsOf(events).filter(portable)).toEqual(kindsOf(recordedEvents()).filter(portable));
});
