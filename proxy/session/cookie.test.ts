import { expect, test } from 'vitest';
import { tokenOf } from '../testing/client.ts';
import { sharedRig } from '../testing/rig.ts';

const rig = sharedRig();

async function signIn(headers: Record<string, string>) {
  const reply = await rig.client.exchange(tokenOf(await rig.proxy.nextLink()), headers);
  return reply.headers['set-cookie']?.map((cookie) => cookie.replace(/^(\w+)=.*(Max-Age=\d+).*/, '$1 $2'));
}

test('the cookie is named after the port that the browser sees', async () => {
  expect(await signIn({ host: '[::1]:9000', cookie: '' })).toEqual(['cellctl_session_9000 Max-Age=2592000']);
});

test("of other machines' consoles the newest 15 stay signed in, and no other cookie is touched", async () => {
  const others = Array.from({ length: 17 }, (_, index) => `cellctl_session_${index + 1}=far.1.secret`);
  expect(await signIn({ host: 'localhost', cookie: ['theme=dark', ...others].join('; ') })).toEqual([
    'cellctl_session_80 Max-Age=2592000',
    'cellctl_session_1 Max-Age=0',
    'cellctl_session_2 Max-Age=0',
  ]);
});

test('a cookie of the same name, planted from another port, does not sign the browser out', async () => {
  const { cookie = '' } = rig.client;
  const headers = { cookie: `big=${'x'.repeat(30_000)}; ${cookie.split('=')[0]}=planted; ${cookie}` };
  expect((await rig.client.send('/v1/cells', { headers })).status).toBe(200);
});
