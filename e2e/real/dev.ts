import { setTimeout as sleep } from 'node:timers/promises';
import { startProxy } from '../support/proxy.ts';
import { installOrExit } from './install.ts';
import { runScenarios } from './scenarios.ts';
import { startStack } from './stack.ts';

installOrExit();
const stack = await startStack();
const proxy = await startProxy({ server: stack.url, token: stack.token });

const interrupted = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
});

async function printLinks() {
  for (let link = proxy.link; ; link = await proxy.nextLink()) console.log(`Open, once: ${link}`);
}

async function keepBusy() {
  await runScenarios(stack);
  for (let n = 1; ; n++) {
    await stack.runCell({
      id: `job-${n}`,
      argv: n % 10 === 0 ? ['/bin/false'] : ['/bin/sleep', String(n % 4)],
    });
    await sleep(2000);
  }
}

console.log(`For cellctl: CELLCTL_SERVER=${stack.url} CELLCTL_TOKEN=${stack.token}`);
try {
  await Promise.race([interrupted, printLinks(), keepBusy()]);
} finally {
  await Promise.all([proxy.stop(), stack.stop()]);
}
process.exit(0);
