import { cloudEvent } from '../cloud-event.ts';
import type { Run } from '../events.ts';
import type { Stage } from './stage.ts';

const OOM_WAVE = { beganMinutesAgo: 17, cells: 23 };

/** One bad afternoon: a wave of out-of-memory kills, and one each of the other ways to go wrong. */
export function stageTroubles(stage: Stage): void {
  const run = (minutesAgo: number, cellId: string, command: string, rest: Partial<Run>): void => {
    stage.run({ cellId, at: stage.ago(minutesAgo), argv: command.split(' '), durationMs: 42_000, ...rest });
  };

  for (let i = 0; i < OOM_WAVE.cells; i++) {
    run(OOM_WAVE.beganMinutesAgo - i * 0.6, `embed-${210 + i}`, '/usr/bin/python3 embed.py --batch 4096', {
      ending: 'oom',
      durationMs: stage.random.between(15_000, 50_000),
    });
  }
  // The same job before its batch size was raised.
  for (let i = 0; i < 8; i++) {
    run(52 - i * 4.5, `embed-${202 + i}`, '/usr/bin/python3 embed.py --batch 512', {});
  }

  run(41, 'crawl-sitemap', '/usr/bin/crawl --depth 9', { ending: 'ttl', ttlSeconds: 600 });
  // Its supervisor exited before its last events were sent, so it never ends.
  run(28, 'warm-cache', '/opt/ops/bin/warm-cache', { ending: 'running', ttlSeconds: 300 });
  run(12, 'fuzz-parser', '/usr/bin/cargo fuzz run parser', {
    ending: 'forced',
    durationMs: 214_000,
    secret: { name: 'CORPUS_BUCKET_KEY', delivery: 'env', fate: 'unrevoked' },
  });
  run(36, 'e2e-checkout', '/usr/bin/npx playwright test', { exitCode: 1, durationMs: 131_000 });
  run(32, 'e2e-checkout', '/usr/bin/npx playwright test', { durationMs: 124_000 });
  run(8, 'audit-export', '/opt/ops/bin/audit-export', {
    artifact: { name: 'audit.parquet', error: 'export sink: S3 PUT returned 403 Forbidden' },
  });
  run(6, 'deploy-staging', '/opt/ops/bin/deploy staging', {
    secret: { name: 'DEPLOY_ROLE', delivery: 'runtimeLeasedBroker', fate: 'unresolvable' },
  });
  // Someone mended these and ran them again.
  run(24, 'crawl-sitemap', '/usr/bin/crawl --depth 3', { ttlSeconds: 600 });
  run(5, 'audit-export', '/opt/ops/bin/audit-export', { artifact: { name: 'audit.parquet' } });
  run(3, 'deploy-staging', '/opt/ops/bin/deploy staging', {
    secret: { name: 'DEPLOY_ROLE', delivery: 'runtimeLeasedBroker' },
  });
  for (const [i, minutesAgo] of [44, 30, 10].entries()) {
    run(minutesAgo, `dev-sandbox-${i + 1}`, '/bin/sh smoke.sh', { stub: true, durationMs: 3200 });
  }

  const usage = cloudEvent('', { tenantId: 'acme', cellSeconds: 48_213 }, stage.ago(15), stage.random.uuid);
  stage.emit([{ ...usage, type: 'com.example.billing.v1.usage_recorded', source: 'billing-exporter' }]);
}
