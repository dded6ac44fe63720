const identities = new WeakMap<object, number>();
let identityCount = 0;

/** The same text for equal options, whatever the order of their keys. Functions and instances count by identity. */
export function optionsKey(value: unknown): string {
  if (typeof value === 'string') return `${value.length}"${value}`;
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return String(value);
  if (Array.isArray(value)) return `[${value.map(optionsKey).join()}]`;
  if (ArrayBuffer.isView(value)) {
    return `<${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64')}>`;
  }
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    if (!identities.has(value)) identities.set(value, ++identityCount);
    return `#${identities.get(value)}`;
  }
  // Not `Object.keys`: pg makes the TLS key non-enumerable in the object that it is given.
  const options = value as Record<string, unknown>;
  const names = Object.getOwnPropertyNames(options).filter((name) => options[name] !== undefined);
  return `{${names.sort().map((name) => `${name}:${optionsKey(options[name])}`)}}`;
}
