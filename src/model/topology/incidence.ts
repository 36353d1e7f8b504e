/** For each vertex, the items that touch it. */
export function incidence<Item>(
  items: Iterable<Item>,
  verticesOf: (item: Item) => readonly number[],
): Map<number, Item[]> {
  const lists = new Map<number, Item[]>();
  for (const item of items) {
    for (const vertex of verticesOf(item)) {
      const list = lists.get(vertex);
      if (list) list.push(item);
      else lists.set(vertex, [item]);
    }
  }
  return lists;
}
