/** A replacer for `JSON.stringify` under which equal stored values have equal text. */
export function printable(value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  // Postgres reorders the keys of a document, and a Buffer is as good as a Uint8Array.
  const { type, data } = value as { type?: string; data?: number[] };
  if (type === 'Buffer' || ArrayBuffer.isView(value)) return data ?? [...(value as Uint8Array)];
  return Object.entries(value).sort(([a], [b]) => a.localeCompare(b));
}
