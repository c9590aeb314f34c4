/** The first process of the test's namespaces, which starts the servers, runs each scenario and prints the stream. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import { fileURLToPath } from 'node:url';
import { expect } from '@playwright/test';
import { startDnsServer } from '../dns-server.ts';
import { startStack } from '../stack.ts';
import { API, CELL_ADDRESS, HOSTS, RESOLVER, SNI_PROXY } from './addresses.ts';
import { runRebinding, runValidations } from './refreshes.ts';
import { DNSSEC_SCENARIOS, SCENARIOS, type Scenario } from './scenarios.ts';
import { serveSignedZones } from './signed-zones.ts';

if (process.pid !== 1 || Object.keys(networkInterfaces()).length > 0) {
  throw new Error('This changes the network, so it runs only in new namespaces');
}

const sh = (script: string) => execFileSync('sh', ['-ec', script], { encoding: 'utf8' });
const read = (path: string) => readFileSync(path, { encoding: 'utf8', flag: 'a+' });
const poll = <Value>(message: string, get: () => Value) => expect.poll(get, { message, timeout: 30_000 });

// The supervisor runs `nsenter --net PATH`, which util-linux reads as a program to run. It also names
// a descriptor under /proc/self that its child does not inherit. So, as published, it applies no rules.
const NSENTER = `#!/bin/sh
path=$(echo "$2" | sed "s,^/proc/self/,/proc/$PPID/,")
shift 2
exec ${sh('command -v nsenter').trim()} --net="$path" "$@"
`;

// A script keeps this machine's paths out of the events.
const WORKLOAD = `#!/bin/sh -e
echo $$ > pid
until [ -e wired ]; do sleep 0.05; done
'${process.execPath}' --import '${import.meta.resolve('tsx')}' '${fileURLToPath(new URL('workload.ts', import.meta.url))}' "$@"
echo $$ > done
while [ -e wired ]; do sleep 0.05; done
`;

/** The supervisor gives a cell only a loopback, so the test lays the cable. */
function wire(pid: string) {
  sh(`ip link add cell-${pid} type veth peer name eth0 netns ${pid}
    ip link set cell-${pid} up
    ip route replace ${CELL_ADDRESS} dev cell-${pid}
    nsenter -t ${pid} -n ip address add ${CELL_ADDRESS}/24 dev eth0
    nsenter -t ${pid} -n ip link set eth0 up`);
}

async function run({ id, authority, env, attempts, decisions, isAsPublished }: Scenario) {
  writeFileSync('pid', '');
  const ended = stack.runCell({
    id,
    argv: ['./workload', ...attempts],
    spec: { authority },
    env: {
      ...env,
      CELLOS_SUBPROCESS_UNSHARE: 'net',
      ...(!isAsPublished && { PATH: `${stack.home}/bin:${process.env.PATH}` }),
    },
  });
  await poll(`${id} starts`, () => read('pid')).toMatch(/\d\n/);
  const pid = read('pid').trim();
  // The command is started first. Then come the rules, the DNS proxy, the SNI proxy and the flow listener.
  if (attempts.length > 0) {
    await poll(`${id} has its proxies`, () => sh(`nsenter -t ${pid} -n ss -ltn`)).toContain(
      `:${SNI_PROXY.port}`,
    );
  }
  if (env.CELLOS_PER_FLOW_REALTIME) {
    await poll(`${id} has its listener`, () => sh(`cat /proc/${pid}/net/netfilter/nfnetlink_log`)).not.toBe(
      '',
    );
  }
  wire(pid);
  writeFileSync('wired', '');
  const reported = async () =>
    (await stack.lines())
      .split('\n')
      .filter((line) => line.includes(`"cellId":"${id}"`) && /"cellos-(dns|sni)-proxy"|"nft_log_/.test(line));
  await poll(`${id} has made its attempts`, () => read('done').trim()).toBe(pid);
  await poll(`${id} reports`, reported).toHaveLength(decisions);
  rmSync('wired');
  const { code, stderr } = await ended;
  expect(code, stderr).toBe(0);
}

sh(`ip link set lo up
  ip address add ${API.address} dev lo
  ip address add ${RESOLVER.address} dev lo`);
const stack = await startStack();
process.chdir(stack.home);
mkdirSync('bin');
writeFileSync('bin/nsenter', NSENTER, { mode: 0o755 });
writeFileSync('workload', WORKLOAD, { mode: 0o755 });
writeFileSync('hosts', HOSTS);
sh('mount --bind hosts /etc/hosts');

const dns = await startDnsServer(RESOLVER);
dns.zone.set(API.name, [API.address]);
const server = createServer((socket) => socket.once('data', () => socket.end()));
await once(server.listen(API.port, API.address), 'listening');
if (process.argv[2] === 'dnssec') {
  const zones = await serveSignedZones();
  await runValidations(stack);
  await runRebinding(stack, dns);
  for (const scenario of DNSSEC_SCENARIOS) await run(scenario);
  await zones.kill();
} else {
  for (const scenario of SCENARIOS) await run(scenario);
}
process.stdout.write(await stack.lines());
dns.close();
server.close();
await stack.stop();
