import { type JsonPart, plainText, stepsOf } from '../lib/json-text.ts';
import { isCommandPath, isCredentialFlag, MASK, maskedValue } from './masking.ts';

export interface MaskedPart extends JsonPart {
  /** For a value, its dotted path without list indexes. */
  path?: string;
  /** The masked text, for a value that has something to hide. */
  hidden?: string;
}

/** Yields the parts of an event's JSON. Only a value's first `longest` characters are checked for what to mask. */
export function* maskedStepsOf(text: string, longest: number): Generator<MaskedPart> {
  const trail: JsonPart['key'][] = [];
  let previous = '';
  for (const step of stepsOf(text)) {
    trail.splice(step.depth, trail.length, step.key);
    if (step.kind === 'value') {
      const path = trail.filter((part) => typeof part === 'string').join('.');
      const value = plainText(step.token).slice(0, longest);
      const followsFlag = isCommandPath(path) && isCredentialFlag(previous) && !value.startsWith('-');
      const shown = followsFlag ? MASK : maskedValue(path, value);
      yield { ...step, path, hidden: shown === value ? undefined : shown };
      previous = value;
    } else {
      yield step;
      previous = '';
    }
  }
}
