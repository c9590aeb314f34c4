import { clipMiddle } from '../lib/words.ts';

/** What the supervisor's Vault broker writes when it fails, and what that means. The first match counts. */
const VAULT_FAILURES: readonly (readonly [RegExp, string])[] = [
  [
    /\bvault (?:approle login|kv read|revoke-self) request\b/,
    'Vault did not answer in time, or could not be reached',
  ],
  [/\bvault .* returned 503\b.*Vault is sealed/s, 'Vault is sealed'],
  [/\bvault kv secret not found\b/, 'Vault has no such secret'],
  [/\bvault kv read returned 403\b/, 'Vault’s policy denies reading it'],
  [
    /\bvault approle login returned 4\d\d\b.*invalid role or secret id/is,
    'Vault refused the role id or the secret id',
  ],
];

/** The same for every way of delivering a secret. Undefined for a failure that is not Vault's, or is not known. */
export const vaultFailureOf = (reason: string): string | undefined =>
  VAULT_FAILURES.find(([sign]) => sign.test(reason))?.[1];

const QUOTED_MESSAGE = /"(?:errors?|message|msg|detail)": ?\[? ?"((?:[^"\\]|\\.)+)"/;
const LEADS = [
  'export sink|export failed|command spawn|cell destroy|secret revoke',
  String.raw`identity revoke \S+`,
  String.raw`(?:secret|identity) .*? via \S+ broker`,
  String.raw`runtime leased broker prepare(?: \S+ -> \S+)?`,
];
const SUPERVISORS_LEAD = new RegExp(`^(?:${LEADS.join('|')}): (?:secret broker: )?|^command spawn$`);
const LONGEST_TELLING = 100;

/** The supervisor leads one error with other words in each event that reports it, and for each way of delivery. */
export const withoutLead = (reason: string): string => reason.trim().replace(SUPERVISORS_LEAD, '');

/** Each layer puts its own words before the error that it met, so the cause is at the end. */
export function tellingPartOf(reason: string): string {
  const ofVault = vaultFailureOf(reason);
  if (ofVault) return ofVault;
  const message = QUOTED_MESSAGE.exec(reason)?.[1]
    ?.replace(/\\[nt]/g, ' ')
    .replace(/\s+/g, ' ');
  const clauses = withoutLead(message ?? reason).split(': ');
  while (clauses.length > 1 && clauses.join(': ').length > LONGEST_TELLING) clauses.shift();
  return clipMiddle(clauses.join(': '), 2 * LONGEST_TELLING);
}
