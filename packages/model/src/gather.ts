/** `flatMap`, which V8 runs several times slower than this. Building a model calls it dozens of times for each type. */
export function gather<T, R>(items: readonly T[], listOf: (item: T) => readonly R[]): R[] {
  const all: R[] = [];
  for (let i = 0; i < items.length; i++) {
    const list = listOf(items[i] as T);
    for (let j = 0; j < list.length; j++) all.push(list[j] as R);
  }
  return all;
}
