const MOST_TEXTS = 20_000;
const known = new Map<string, string>();

/** One copy of a text that many events repeat. Each parse makes a new one, which would be kept. */
export function intern<Text extends string | undefined>(text: Text): Text {
  if (text === undefined) return text;
  const first = known.get(text);
  if (first !== undefined) return first as Text;
  if (known.size >= MOST_TEXTS) known.clear();
  known.set(text, text);
  return text;
}
