const onePlace: readonly unknown[] = [undefined];

/**
 * `[item]`, for code that runs for every row. One collection during a large save makes V8 put all that a literal ever
 * makes in the old generation, where it keeps each later save's entities alive until a full collection.
 */
export function listOf<T>(item: T): T[] {
  const list = onePlace.slice() as T[];
  list[0] = item;
  return list;
}
