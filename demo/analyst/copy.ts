/** A deep copy whose typed arrays can be moved to another thread. `structuredClone` would copy each of them twice. */
export function copyOf<Data>(data: Data): Data {
  if (ArrayBuffer.isView(data)) return (data as unknown as Float64Array).slice() as Data;
  if (Array.isArray(data)) return data.map(copyOf) as Data;
  if (typeof data !== 'object' || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([key, part]) => [key, copyOf(part)])) as Data;
}
