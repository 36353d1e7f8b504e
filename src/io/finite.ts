export function allFinite(values: Float64Array): boolean {
  // A first call of a loop in JavaScript is slower than three native ones.
  return ![NaN, Infinity, -Infinity].some((value) => values.includes(value));
}
