// Values that are computed when they are first needed.

/** A function that calls `compute` only the first time. */
export function once<T>(compute: () => T): () => T {
  let computed: { value: T } | undefined;
  return () => {
    computed ??= { value: compute() };
    return computed.value;
  };
}

/** Finds a value once for all the calls in a row that have the same first argument. */
export function onceEach<Arguments extends [shared: unknown, ...rest: unknown[]], Value>(
  find: (...given: Arguments) => Value,
): (...given: Arguments) => Value {
  let last: { shared: unknown; value: Value } | undefined;
  return (...given) => {
    if (last === undefined || last.shared !== given[0]) {
      // The earlier value may be large, so it goes before the next is made.
      last = undefined;
      last = { shared: given[0], value: find(...given) };
    }
    return last.value;
  };
}

/** Finds the value of each key only the first time, and keeps them all. */
export function oncePerKey<Key, Value>(find: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, find(key));
    return values.get(key)!;
  };
}
