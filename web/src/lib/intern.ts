import { boundedMemo } from './memo.ts';

const once = boundedMemo<string>(20_000);

/** One copy of a text that many events repeat. Each parse makes a new one, which would be kept. */
export function intern<Text extends string | undefined>(text: Text): Text {
  return text === undefined ? text : (once(text, () => text) as Text);
}
