import type { EntityType, ForeignKeyMetadata, Property } from '@keelson/model';
import { codecFor, type OperationOptions } from '@keelson/postgres';
import { stampsOf } from '../../mapping/stamps';
import type { ContextServices } from '../../services/context-services';
import type { QueryDefinition } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';
import { enforcementOf, guardedForeignKeys, isEnforced } from './enforced-filters';
import { canLock, findOutsider } from './find-outsider';
import { type RowTexts, readTexts, rowsOf, whereAmong } from './keyed-rows';
import { outsideError, pointsOutsideError } from './refusals';
import {
  followCascades,
  hasSoftDependents,
  keyOf,
  needsLivePrincipal,
  transitionsOf,
  whereNotDeleted,
} from './soft-cascade';

/** What must be looked at after a bulk update. */
export interface Watch {
  readonly type: EntityType;
  readonly mayLeave: boolean;
  readonly foreignKeys: readonly ForeignKeyMetadata[];
  /** Set where rows may be deleted or restored, and others must follow. */
  readonly deletedAt: Property | undefined;
}

/** Nothing for most updates, which then stay one statement. */
export function watchFor(
  services: ContextServices,
  type: EntityType,
  assigned: readonly Property[],
): Watch | undefined {
  const mayLeave = assigned.some(enforcementOf(services, type).reads);
  const foreignKeys = guardedForeignKeys(type).filter(({ properties }) =>
    properties.some((part) => assigned.includes(part)),
  );
  const deletedAt = assigned.find((each) => each === stampsOf(type).deletedAt && hasSoftDependents(type));
  if (!mayLeave && foreignKeys.length === 0 && !deletedAt) return undefined;
  if (keyOf(type).length > 0 && !keyOf(type).some((part) => assigned.includes(part))) {
    return { type, mayLeave, foreignKeys, deletedAt };
  }
  throw new QueryError(
    'unsupported',
    `executeUpdate() must find the rows of ${type.name} again to check them, so they need a key that it does not change. Remove them and add new ones.`,
  );
}

/** Picks the rows, updates just those, and reads them again, all in one transaction. */
export function updateWatched(
  query: QueryDefinition,
  { type, mayLeave, foreignKeys, deletedAt }: Watch,
  write: (rows: QueryDefinition) => Promise<unknown>,
  given: OperationOptions | undefined,
): Promise<unknown> {
  const { services, settings } = query;
  const key = keyOf(type);
  const options = { signal: given?.signal, timeout: given?.timeout };
  const columns = deletedAt ? [...key, deletedAt] : key;
  return services.session.transaction(async () => {
    const lock = settings.lock ?? (canLock(type) ? 'wait' : undefined);
    const before = await readTexts(query.withSettings({ lock, mayUseReplica: false }), columns, options);
    const keys = before.map((texts) => texts.slice(0, key.length));
    const result = await write(whereAmong(rowsOf(services, type, settings.ignoredFilters), key, keys));
    const after = whereAmong(rowsOf(services, type, 'all'), key, keys);

    if (mayLeave && (await findOutsider(services, { type, key, rows: keys, locks: false }, options)) >= 0) {
      throw outsideError(type);
    }
    for (const foreignKey of foreignKeys) await checkPrincipals(after, foreignKey, options);
    if (!deletedAt) return result;
    const was = new Map(before.map((texts, at) => [JSON.stringify(keys[at]), texts.at(-1) ?? null]));
    const rows = (await readTexts(after, columns, options)).map((texts: RowTexts) => {
      const [own, text] = [texts.slice(0, -1), texts.at(-1) ?? null];
      const now = text === null ? null : (codecFor(deletedAt).decode(text) as Date);
      return { type, key: own, before: was.get(JSON.stringify(own)) ?? null, after: now };
    });
    for (const transition of transitionsOf(rows)) await followCascades(services, transition, options);
    return result;
  }, options);
}

async function checkPrincipals(
  updated: QueryDefinition,
  foreignKey: ForeignKeyMetadata,
  options: OperationOptions,
): Promise<void> {
  const { principal, principalKey, dependent, properties } = foreignKey;
  const check = async (some: QueryDefinition, isLive: boolean): Promise<void> => {
    const rows = (await readTexts(some, properties, options)).filter((texts) => !texts.includes(null));
    const wanted = { type: principal, key: principalKey.properties, rows, locks: false, isLive };
    if ((await findOutsider(updated.services, wanted, options)) >= 0) throw pointsOutsideError(foreignKey);
  };
  const { deletedAt } = stampsOf(dependent);
  if (isEnforced(principal)) await check(updated, false);
  if (deletedAt && needsLivePrincipal(foreignKey)) await check(whereNotDeleted(updated, deletedAt), true);
}
