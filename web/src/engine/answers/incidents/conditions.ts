import { REDACTED } from '../../../cellos/json.ts';
import { masked } from '../../../cellos/masking.ts';
import { variantOf } from '../../../cellos/runs/patterns.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import type { Stated } from '../../../cellos/runs/stated.ts';
import { labelsOf } from '../../../cellos/runs/stated.ts';
import { boundedMemo, weakMemo } from '../../../lib/memo.ts';
import { termFor } from '../../query/syntax.ts';

/** Something that a run was given, which may be why it failed: a field's name and its value, as in `label runner=r3`, or two of those. */
export type Condition = string;

const AND = '\0';
export const bothOf = (first: Condition, second: Condition): Condition => first + AND + second;
export const meets = (own: readonly Condition[], condition: Condition): boolean =>
  condition.split(AND).every((one) => own.includes(one));

const LONGEST_VALUE = 200;
const GLOB = /^[\w.*-]+$/;
const MOST_KNOWN = 10_000;

const showable = boundedMemo<boolean>(MOST_KNOWN);
const isShowable = (condition: Condition): boolean =>
  condition.length <= LONGEST_VALUE &&
  showable(condition, () => !condition.includes(AND) && masked(condition) === condition);

/** Of conditions that pick the same runs, the first is named. */
const conditionsOfStated = weakMemo((stated: Stated): Condition[] =>
  [
    ...labelsOf(stated).map((label) => `label ${label}`),
    ...(['image', 'tenant', 'platform'] as const).flatMap((name) => {
      const value = stated[name];
      return value && value !== REDACTED ? `${name} ${value}` : [];
    }),
  ].filter(isShowable),
);

export function conditionsOf({ id, stated, specHash }: Run): Condition[] {
  const variant = variantOf(id);
  const conditions = [...conditionsOfStated(stated)];
  if (variant.length <= LONGEST_VALUE && GLOB.test(variant)) conditions.push(`cell ${variant}`);
  if (specHash && specHash.length <= LONGEST_VALUE && GLOB.test(specHash))
    conditions.push(`hash ${specHash}`);
  return conditions;
}

export function partsOfCondition(condition: Condition): [field: string, value: string][] {
  return condition.split(AND).map((one) => [one.slice(0, one.indexOf(' ')), one.slice(one.indexOf(' ') + 1)]);
}

export function termOf(condition: Condition): string {
  const terms = partsOfCondition(condition).map(([field, value]) =>
    field === 'cell' ? `cell:${value}` : termFor(field, value),
  );
  return terms.length > 1 ? `(${terms.join(' ')})` : terms.join();
}
