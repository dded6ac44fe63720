import type { TableMetadata } from '@keelson/model';
import { quoteIdentifier } from '@keelson/postgres';

/** The name as text, for a `regclass`. */
export function qualifiedName({ schema, name }: TableMetadata): string {
  return [schema ?? [], name].flat().map(quoteIdentifier).join('.');
}
