/** Leaves out what is `undefined` or `false`, so that equal schemas are equal data, also after a trip through JSON. */
export function withoutDefaults<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, held]) => held !== undefined && held !== false)) as T;
}
