import { defineConfig } from 'vitest/config';

/** These start the built proxy, or simulate at length. `npm run test:unit` leaves them to `npm test`. */
const SLOW = [
  '{proxy,scripts}/**/*.test.ts',
  'demo/{start,feed,fleet/fleet}.test.ts',
  'web/src/engine/{questions,sync/{schedules,consumers,machine,hard-cases},past/past,answers/explain/explain,answers/timeline/timeline}.test.ts',
];

export default defineConfig({
  test: {
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Polls fall on round times, so a fake clock that began at the real time would make each run differ.
    fakeTimers: { now: Date.UTC(2026, 11, 1, 8, 0, 3, 250) },
    tags: [{ name: 'property', description: '`npm run fuzz` runs these on fresh seeds.', timeout: 600_000 }],
    projects: [
      { extends: true, test: { name: 'unit', include: ['{demo,web,e2e}/**/*.test.ts'], exclude: SLOW } },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
  },
});
