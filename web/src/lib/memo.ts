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
