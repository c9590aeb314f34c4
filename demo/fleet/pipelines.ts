import type { Stage } from './stage.ts';

const PIPELINES = 24;
const EVERY_MINUTES = 12;
const FIRST_NUMBER = 9100;
/** From these pipelines on, one runner lacks a program and `compile` has lost its cache. */
const [BAD_RUNNER_FROM, SLOW_FROM] = [12, 11];
const RUNNERS = ['r1', 'r2', 'r3'];
const JOBS = [
  { name: 'format', command: 'npm run format', seconds: 12 },
  { name: 'compile', command: 'npm run build', seconds: 45 },
  { name: 'smoke', command: 'npm run smoke', seconds: 70 },
  { name: 'publish', command: 'npm publish', seconds: 20 },
];

/** A CI fleet, in which every run is a new cell and only `correlation` tells its job. */
export function stagePipelines(stage: Stage): void {
  const { random } = stage;
  for (let pipeline = 0; pipeline < PIPELINES; pipeline++) {
    // Pushes come at uneven times, unlike a schedule.
    let at = stage.ago((PIPELINES - pipeline) * EVERY_MINUTES - EVERY_MINUTES / 2 + (pipeline ** 2 % 5));
    for (const [index, { name, command, seconds }] of JOBS.entries()) {
      const runner = RUNNERS[(pipeline + index) % RUNNERS.length];
      const isBroken = runner === 'r3' && pipeline >= BAD_RUNNER_FROM;
      const usualMs = 1000 * seconds * (name === 'compile' && pipeline >= SLOW_FROM ? 3 : 1);
      const durationMs = isBroken ? random.between(200, 400) : random.between(0.9 * usualMs, 1.1 * usualMs);
      stage.run({
        cellId: `gh-${random.uuid()}`,
        at,
        durationMs,
        argv: ['/bin/sh', '-c', command],
        exitCode: isBroken ? 127 : 0,
        correlation: {
          platform: 'github',
          externalRunId: String(FIRST_NUMBER + pipeline),
          externalJobId: name,
          tenantId: 'globex',
          labels: { branch: 'main', runner },
        },
      });
      at += durationMs + 2000;
    }
  }
}
