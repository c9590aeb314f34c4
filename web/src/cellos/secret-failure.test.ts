import { expect, test } from 'vitest';
import { causeOfReason } from './cause-of-reason.ts';
import { secretFailureOf } from './secret-failure.ts';
import { tellingPartOf } from './telling-part.ts';

const plain = (error: string) => `secret KEY unresolvable via some broker: secret broker: ${error}`;
const leased = (error: string) =>
  `runtime leased broker prepare sts.example -> ROLE: secret broker: ${error}`;
const file = (error: string) => plain(`read secret file for key "KEY" at "/run/key": ${error}`);
const DENIED = '403 Forbidden: {"errors":["permission denied"]}\n';

test.each([
  [file('No such file or directory (os error 2)'), 'the secret’s file does not exist: KEY (/run/key)'],
  [
    file('Too many levels of symbolic links (os error 40)'),
    'the secret’s file is a symbolic link, which CellOS does not follow: KEY (/run/key)',
  ],
  [file('Is a directory (os error 21)'), 'the secret’s file is a folder: KEY (/run/key)'],
  [file('stream did not contain valid UTF-8'), 'the secret’s file is not UTF-8 text: KEY (/run/key)'],
  [
    file('Input/output error (os error 5)'),
    'the secret’s file could not be read: KEY (/run/key): Input/output error (os error 5)',
  ],
  [
    plain('env var CELLOS_SECRET_FILE_KEY not set (no file path configured for secret key "KEY")'),
    'the supervisor’s variable for the secret’s file is not set: KEY (CELLOS_SECRET_FILE_KEY)',
  ],
  [plain("secret key must not contain '=' character"), 'the secret’s name holds “=” or a NUL: KEY'],
  [
    'secret  unresolvable via env broker: secret broker: secret key must not be empty',
    'the spec asks for a secret with an empty name',
  ],
  [
    plain('ACTIONS_ID_TOKEN_REQUEST_TOKEN not set'),
    'ACTIONS_ID_TOKEN_REQUEST_TOKEN is not set, so no OIDC token can be asked for',
  ],
  [
    plain('oidc token request: error sending request for url (https://a.example)'),
    'GitHub’s OIDC service did not answer in time, or could not be reached',
  ],
  [
    plain('oidc token request returned 401 Unauthorized: bad'),
    'GitHub’s OIDC service refused the request: 401 Unauthorized: bad',
  ],
  [
    plain('oidc token request returned 503 Service Unavailable: later'),
    'GitHub’s OIDC service answered with an error: 503 Service Unavailable: later',
  ],
  [
    plain('oidc token parse: error decoding response body'),
    'the reply of GitHub’s OIDC service holds no token: error decoding response body',
  ],
  [
    plain('vault kv read returned 502 Bad Gateway: <html>'),
    'Vault, or a proxy before it, answered with an error: 502 Bad Gateway: <html>',
  ],
  [
    plain('vault approle login returned 429 Too Many Requests: quota'),
    'Vault is limiting requests: 429 Too Many Requests: quota',
  ],
  [
    plain(`vault approle login returned ${DENIED}`),
    'Vault denied the login, as it does when the role is locked out or AppRole is not enabled',
  ],
  [
    plain(`vault kv read returned ${DENIED}`),
    'Vault denied a read, because of its policy or of a spent or expired token: KEY',
  ],
  [
    `secret revoke: secret broker: vault revoke-self returned ${DENIED}`,
    'Vault denied the revocation, because of its policy or of a spent or expired token',
  ],
  [leased('vault kv secret "OTHER" has no fields in data.data'), 'the secret has no fields in Vault: OTHER'],
  [
    leased(`vault kv read returned ${DENIED}`),
    'Vault denied a read, because of its policy or of a spent or expired token',
  ],
  [
    'identity ROLE unresolvable via vault-approle broker: secret broker: vault kv secret not found: sts.example',
    'Vault has no such secret: ROLE as sts.example',
  ],
  [
    'start runtimeBroker secret delivery session',
    'the supervisor could not open the socket that delivers secrets',
  ],
])('%j reads as its cause', (reason, words) => {
  expect(tellingPartOf(reason)).toBe(words);
  expect(causeOfReason(reason)).toMatch(/^(secret|revoke)$/);
});

test.each([
  'vault approle login returned 400 Bad Request: {"errors":["source address \\"10.0.0.7\\" unauthorized through CIDR restrictions on the role: no match"]}',
  `kms: decrypt: ${'a long clause: '.repeat(12)}it mentions that Vault is sealed`,
])('an error that is not in the table is shown whole: %s', (error) => {
  expect(tellingPartOf(plain(error))).toBe(error);
  expect(secretFailureOf(plain(error))).toMatchObject({ isKnown: false, secret: 'KEY' });
});

test('a reason that only quotes a broker is not a secret’s', () => {
  expect(secretFailureOf('export sink: vault kv secret not found: KEY')).toBeUndefined();
});
