/** Remembers the results of `compute` by its arguments. Callers share each result, so they must not change it. */
export function cached<Key extends (string | number | boolean)[], Result>(
  compute: (...key: Key) => Result,
): (...key: Key) => Result {
  const results = new Map<string, Result>();
  return (...key) => {
    const text = key.join();
    if (!results.has(text)) results.set(text, compute(...key));
    return results.get(text) as Result;
  };
}
