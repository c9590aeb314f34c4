/** What each error of CellOS's secret brokers means, in the words that all views use. */
import { boundedMemo } from '../lib/memo.ts';

/** A fault that keeps a broker from giving any secret. One outage can give different errors over time. */
type BrokerOutage = 'vault-down' | 'vault-login' | 'oidc-down';

interface Meaning {
  /** The cause in words, with no secret's name. It claims only what the error proves, unless it says "inferred". */
  cause: string;
  outage?: BrokerOutage;
  /** The fault lies with one secret, which is then named after the cause. */
  isOfOneSecret?: true;
}

export interface SecretFailure extends Meaning {
  /** False for an error that is not in the table. Its `cause` is then the whole error. */
  isKnown: boolean;
  /** The secret that failed, if the reason names it. */
  secret: string | undefined;
  /** What follows the cause: the secret with its variable or file, or the provider's own message. */
  detail: string | undefined;
}

export const LOGIN_REFUSED = 'Vault refused the role id or the secret id';
export const LOGIN_DENIED =
  'Vault denied the login, as it does when the role is locked out or AppRole is not enabled';
export const LOCKED_OUT = 'Vault locked the role out after five refused logins (inferred)';
export const TOKEN_DEAD = 'the token was already dead, having expired or been used up';

const ofOne = (cause: string): Meaning => ({ cause, isOfOneSecret: true });
const during = (outage: BrokerOutage, cause: string): Meaning => ({ cause, outage });
const error = (source: TemplateStringsArray, ...parts: string[]): RegExp =>
  new RegExp(`^${String.raw(source, ...parts)}`, 's');

const VAULT_CALL = 'vault (?:approle login|kv read|revoke-self)';
const FILE = 'read secret file for key "(?<secret>.*?)" at "(?<place>.*)":';

/** Patterns of errors, of which the first match wins. The groups `secret`, `place` and `message` make up `detail`. */
const MEANINGS: readonly (readonly [RegExp, Meaning])[] = [
  [
    error`${VAULT_CALL} request\b`,
    during('vault-down', 'Vault did not answer in time, or could not be reached'),
  ],
  [error`${VAULT_CALL} returned 503 .*Vault is sealed`, during('vault-down', 'Vault is sealed')],
  [error`${VAULT_CALL} returned (?<message>429 .*)`, during('vault-down', 'Vault is limiting requests')],
  [
    error`${VAULT_CALL} returned (?<message>5\d\d .*)`,
    during('vault-down', 'Vault, or a proxy before it, answered with an error'),
  ],
  [
    error`vault approle login returned 400 .*invalid (?:role or secret|role|secret) (?:ID|id)`,
    during('vault-login', LOGIN_REFUSED),
  ],
  [error`vault approle login returned 403 .*permission denied`, during('vault-login', LOGIN_DENIED)],
  [
    error`vault login response parse: (?<message>.*)`,
    { cause: 'the reply to the Vault login could not be read' },
  ],
  [error`vault kv secret not found: (?<secret>.*)`, ofOne('Vault has no such secret')],
  [error`vault kv secret "(?<secret>.*)" has no fields`, ofOne('the secret has no fields in Vault')],
  // The broker reads straight after it logs in, so the token cannot have expired and must have run out of uses.
  [
    error`vault kv read returned 403 .*invalid token`,
    { cause: 'the token was used up (inferred: Vault had just issued it, and then called it invalid)' },
  ],
  // Vault writes "1 error occurred" only after it has accepted the token, so the policy is at fault.
  [
    error`vault kv read returned 403 .*1 error occurred.*permission denied`,
    ofOne('Vault’s policy denies reading a secret'),
  ],
  [
    error`vault kv read returned 403 .*permission denied`,
    ofOne('Vault denied a read, because of its policy or of a spent or expired token'),
  ],
  [
    error`vault kv response parse: (?<message>.*)`,
    ofOne('Vault’s reply is not a secret of a KV version 2 mount'),
  ],
  [error`vault revoke-self returned 403 .*invalid token`, { cause: TOKEN_DEAD }],
  [
    error`vault revoke-self returned 403 .*permission denied`,
    { cause: 'Vault denied the revocation, because of its policy or of a spent or expired token' },
  ],
  [error`no prepared Vault runtime lease`, { cause: 'the cell has no lease from Vault' }],

  [
    error`env var (?<place>\S+) not set \(required for`,
    ofOne('the supervisor’s variable for the secret is not set'),
  ],
  [
    error`env var (?<place>\S+) not set \(no file path`,
    ofOne('the supervisor’s variable for the secret’s file is not set'),
  ],
  [error`${FILE} No such file or directory`, ofOne('the secret’s file does not exist')],
  [error`${FILE} Permission denied`, ofOne('the supervisor has no permission to read the secret’s file')],
  // The broker opens the file with O_NOFOLLOW.
  [
    error`${FILE} (?:Too many levels of symbolic links|Symbolic link loop)`,
    ofOne('the secret’s file is a symbolic link, which CellOS does not follow'),
  ],
  [error`${FILE} Is a directory`, ofOne('the secret’s file is a folder')],
  [error`${FILE} stream did not contain valid UTF-8`, ofOne('the secret’s file is not UTF-8 text')],
  [error`${FILE} (?<message>.*)`, ofOne('the secret’s file could not be read')],
  [
    error`(?:secret key must not be empty|empty secret key)$`,
    { cause: 'the spec asks for a secret with an empty name' },
  ],
  [error`secret key must not contain (?:NUL|'=')`, ofOne('the secret’s name holds “=” or a NUL')],

  [
    error`ACTIONS_ID_TOKEN_REQUEST_URL not set`,
    {
      cause:
        'ACTIONS_ID_TOKEN_REQUEST_URL is not set, so this is not a GitHub Actions job with “permissions: id-token: write”',
    },
  ],
  [
    error`ACTIONS_ID_TOKEN_REQUEST_TOKEN not set`,
    { cause: 'ACTIONS_ID_TOKEN_REQUEST_TOKEN is not set, so no OIDC token can be asked for' },
  ],
  [
    error`oidc token request: `,
    during('oidc-down', 'GitHub’s OIDC service did not answer in time, or could not be reached'),
  ],
  [
    error`oidc token request returned (?<message>(?:429|5\d\d) .*)`,
    during('oidc-down', 'GitHub’s OIDC service answered with an error'),
  ],
  [error`oidc token request returned (?<message>.*)`, { cause: 'GitHub’s OIDC service refused the request' }],
  [error`oidc token parse: (?<message>.*)`, { cause: 'the reply of GitHub’s OIDC service holds no token' }],

  // The text is blank, or is the supervisor's "(empty value …)". The broker gave no error, so the value was empty.
  [error`(?:\(empty value for .*\))?$`, ofOne('the secret’s value is empty')],
  [
    error`runtimeLeasedBroker is not supported`,
    { cause: 'the spec asks for runtimeLeasedBroker delivery, which this broker does not support' },
  ],
  [
    error`start runtime(?:Leased)?Broker secret delivery session(?:: (?<message>.*))?`,
    { cause: 'the supervisor could not open the socket that delivers secrets' },
  ],
  [error`NoopSecretBroker: `, { cause: 'the supervisor has no secret broker' }],
];

/**
 * The prefix that the supervisor writes before a broker's error. A lease covers all of a cell's secrets, so the
 * identity in the prefix need not be the secret that failed.
 */
export const SECRET_LEAD = new RegExp(
  String.raw`^(?:(?:secret|identity) (?<asked>.*?) unresolvable via \S+ broker(?::? |$)` +
    String.raw`|runtime leased broker prepare(?: .+? -> \S+)?: |secret revoke: |identity revoke \S+: ` +
    String.raw`|(?=start runtime\w* secret delivery))(?:secret broker: )?`,
  's',
);

function failureOf(reason: string): SecretFailure | null {
  const lead = SECRET_LEAD.exec(reason);
  if (!lead) return null;
  const text = reason.slice(lead[0].length).trim();
  const asked = lead.groups?.asked;
  for (const [pattern, meaning] of MEANINGS) {
    const match = pattern.exec(text);
    if (!match) continue;
    const { secret: named, place, message } = match.groups ?? {};
    // The name in the prefix wins: for an identity that is the secretRef, while the broker's error names the audience.
    const secret = asked ?? named;
    const key = named !== secret && named && `as ${named}`;
    const where = meaning.isOfOneSecret && [secret, key, place && `(${place})`].filter(Boolean).join(' ');
    return {
      ...meaning,
      isKnown: true,
      secret,
      detail: [where, message].filter(Boolean).join(': ') || undefined,
    };
  }
  return { cause: text, isKnown: false, secret: asked, detail: undefined };
}

const known = boundedMemo<SecretFailure | null>(10_000);

/** Undefined for a reason that is not about a secret. */
export function secretFailureOf(reason: string | undefined): SecretFailure | undefined {
  return reason === undefined ? undefined : (known(reason, () => failureOf(reason)) ?? undefined);
}

export const secretFailureWords = ({ cause, detail }: SecretFailure): string =>
  detail ? `${cause}: ${detail}` : cause;
