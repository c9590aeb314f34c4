/** Makes each value once for its key. Past `most` keys it starts afresh, so that endless new keys do no harm. */
export function boundedMemo<Value>(most: number): (key: string, make: () => Value) => Value {
  const known = new Map<string, Value>();
  return (key, make) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size >= most) known.clear();
      value = make();
      known.set(key, value);
    }
    return value;
  };
}

export interface Memo<Key, Value> {
  (key: Key): Value;
  has(key: Key): boolean;
}

/** Computes each value once, and keeps it as long as its key lives. It is for keys that never change. */
export function weakMemo<Key extends object, Value>(compute: (key: Key) => Value): Memo<Key, Value> {
  const known = new WeakMap<Key, Value>();
  const get = (key: Key): Value => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
  return Object.assign(get, { has: (key: Key) => known.has(key) });
}

const interned = boundedMemo<string>(20_000);

/** One copy of a text that many events repeat. Each parse makes a new one, which would be kept. */
export function intern<Text extends string | undefined>(text: Text): Text {
  return text === undefined ? text : (interned(text, () => text) as Text);
}
