/** Remembers the results of `compute` by the text of its arguments. Callers share each result, so they must not change it. */
export function cached<Key extends { toString(): string }[], Result>(
  compute: (...key: Key) => Result,
): (...key: Key) => Result {
  const results = new Map<string, Result>();
  return (...key) => {
    const text = key.join('|');
    if (!results.has(text)) results.set(text, compute(...key));
    return results.get(text) as Result;
  };
}
