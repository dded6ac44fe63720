import type { EntityType, Property } from '@keelson/model';
import { codecFor, type OperationOptions } from '@keelson/postgres';
import { identifierOf, joinIdentities } from '../../mapping/key-identity';
import { stampsOf } from '../../mapping/stamps';
import type { ContextServices } from '../../services/context-services';
import { type RowTexts, readTexts, rowsOf, whereAmong } from './keyed-rows';
import { whereNotDeleted } from './soft-cascade';

/** Rows of one type, by the values of a key. */
export interface WantedRows {
  readonly type: EntityType;
  readonly key: readonly Property[];
  readonly rows: readonly RowTexts[];
  /** Whether they must stay as they are until the transaction ends. */
  readonly locks: boolean;
  /** Whether one that is deleted softly counts as missing. */
  readonly isLive?: boolean;
}

/** A union of tables cannot be locked. */
export function canLock({ mappingStrategy, concreteTypes }: EntityType): boolean {
  return mappingStrategy !== 'tpc' || concreteTypes.length === 1;
}

/** The place of the first of the rows that is missing, or is outside the enforced filters. -1 if all are inside. */
export async function findOutsider(
  services: ContextServices,
  { type, key, rows, locks, isLive }: WantedRows,
  options: OperationOptions | undefined,
): Promise<number> {
  if (rows.length === 0) return -1;
  const all = rowsOf(services, type, 'unenforced').withSettings({
    lock: locks && canLock(type) ? 'wait' : undefined,
  });
  const { deletedAt } = stampsOf(type);
  const inside = isLive && deletedAt ? whereNotDeleted(all, deletedAt) : all;
  const read = (some: readonly RowTexts[]): Promise<RowTexts[]> =>
    readTexts(whereAmong(inside, key, some), key, options);
  const parts = key.map((part) => ({ identify: identifierOf(part), decode: codecFor(part).decode }));
  const identityOf = (texts: RowTexts): unknown =>
    joinIdentities(key.length, (at) => parts[at]?.identify(parts[at].decode(texts[at] as string), texts[at]));

  const found = new Set((await read(rows)).map(identityOf));
  for (const [at, texts] of rows.entries()) {
    if (found.has(identityOf(texts))) continue;
    // Postgres may hold equal what JavaScript does not, as with citext, so it has the last word.
    if (found.size === 0 || (await read([texts])).length === 0) return at;
    found.add(identityOf(texts));
  }
  return -1;
}
