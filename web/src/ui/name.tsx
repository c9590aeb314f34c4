import { createContext, type ReactNode, use } from 'react';

/** The names that stand beside each other, and must stay apart when they are shortened. */
export const Siblings = createContext<readonly string[]>([]);

/** No column is too narrow for so many letters. */
const ALWAYS_SEEN = 10;
const LONGEST_WORD = 8;

/** Where the part begins that tells a name from the sibling most like it. With none alike, 0. */
export function tellingFrom(name: string, siblings: readonly string[]): number {
  let shared = 0;
  for (const other of siblings) {
    if (other === name || !other.startsWith(name.slice(0, shared + 1))) continue;
    while (shared < name.length - 1 && name[shared] === other[shared]) shared++;
  }
  const word = /[\p{L}\p{N}]*$/u.exec(name.slice(0, shared).slice(-LONGEST_WORD))?.[0] ?? '';
  return shared < ALWAYS_SEEN ? 0 : shared - word.length;
}

/** The content of a `mono clipped` element. What it shares with its siblings is the first to be cut. */
export function Name({ text }: { text: string }): ReactNode {
  const from = text.length > ALWAYS_SEEN ? tellingFrom(text, use(Siblings)) : 0;
  if (from === 0) return text;
  return (
    <>
      <span className="clipped name-start" style={{ maxWidth: `max(4ch, 100% - ${text.length - from}ch)` }}>
        {text.slice(0, from)}
      </span>
      {text.slice(from)}
    </>
  );
}
