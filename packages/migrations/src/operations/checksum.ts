import { createHash } from 'node:crypto';
import { isRecord } from '../shape';
import type { Operation } from './operation';

/** JSON with sorted keys and without `undefined`, so that equal data gives equal text. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  if (!isRecord(value)) return JSON.stringify(value) ?? 'null';
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  const fields = keys.sort().map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`);
  return `{${fields.join(',')}}`;
}

export function isSame(a: unknown, b: unknown): boolean {
  return canonicalJson(a) === canonicalJson(b);
}

/** Hashes the steps, not their source or their SQL: neither a compiler nor a later release can change it. */
export function checksumOf(operations: readonly Operation[]): string {
  // Hand-written SQL may have been read from a file, whose line ends depend on the checkout.
  const plain = operations.map((operation) =>
    operation.kind === 'sql' ? { ...operation, sql: operation.sql.replaceAll('\r\n', '\n') } : operation,
  );
  return createHash('sha256').update(canonicalJson(plain)).digest('hex');
}
