import type { EntityType, Model, Property } from '@keelson/model';
import { deletionTime, stampsOf, timeFor } from '../../mapping/stamps';
import type { QueryDefinition } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';
import { type BulkOptions, checkBulk, type DeleteOptions, writeBulk } from '../execution/bulk';
import { assignmentsLambda } from '../expressions/assignments';
import { argument } from '../expressions/nodes';
import { whereNotDeleted } from './soft-cascade';
import { updateWatched, watchFor } from './watched-update';

const ruled = new WeakMap<Model, boolean>();

/** Whether the model has timestamps or enforced filters. Without them, writes skip all that is in this folder. */
export function hasWriteRules(model: Model): boolean {
  let has = ruled.get(model);
  if (has === undefined) {
    has = model.entityTypes.some(
      ({ properties, queryFilters }) =>
        properties.some(({ stamp }) => stamp) || queryFilters.some(({ isEnforced }) => isEnforced),
    );
    ruled.set(model, has);
  }
  return has;
}

/** A bulk write that keeps timestamps, deletes softly and stays within the enforced filters. */
export async function writeBulkByRules(
  query: QueryDefinition,
  op: 'executeUpdate' | 'executeDelete',
  changes: unknown,
  options: DeleteOptions | undefined,
): Promise<unknown> {
  if (!hasWriteRules(query.services.model)) return writeBulk(query, op, changes, options);
  const { element } = checkBulk(query, op, options);
  const { type } = element;
  const rows = keepingEnforced(query, op);
  const { deletedAt } = stampsOf(type);
  if (op === 'executeUpdate') {
    const assignments = argument(assignmentsLambda(element, changes), 1).args;
    const assigned = assignments.map((assignment) => argument(assignment, 0).data as Property);
    return update(rows, type, assigned, changes, options);
  }
  if (deletedAt === undefined || options?.permanent === true) return writeBulk(rows, op, undefined, options);
  const { permanent: _, ...others } = options ?? {};
  return update(whereNotDeleted(rows, deletedAt), type, [deletedAt], { [deletedAt.name]: deletionTime() }, others);
}

function update(
  rows: QueryDefinition,
  type: EntityType,
  assigned: readonly Property[],
  changes: unknown,
  options: BulkOptions | undefined,
): Promise<unknown> {
  const stamped = withUpdatedAt(type, assigned, changes);
  const write = (some: QueryDefinition): Promise<unknown> => writeBulk(some, 'executeUpdate', stamped, options);
  const watch = watchFor(rows.services, type, assigned);
  return watch ? updateWatched(rows, watch, write, options) : write(rows);
}

function withUpdatedAt(type: EntityType, assigned: readonly Property[], changes: unknown): unknown {
  const { updatedAt } = stampsOf(type);
  if (updatedAt === undefined || assigned.includes(updatedAt)) return changes;
  const stamp = { [updatedAt.name]: timeFor(updatedAt, Date.now()) };
  return typeof changes === 'function'
    ? (row: unknown) => ({ ...changes(row), ...stamp })
    : { ...(changes as object), ...stamp };
}

function keepingEnforced(query: QueryDefinition, op: string): QueryDefinition {
  const { ignoredFilters } = query.settings;
  if (typeof ignoredFilters === 'string') return query.withSettings({ ignoredFilters: 'unenforced' });
  const filters = query.services.model.entityTypes.flatMap(({ queryFilters }) => queryFilters);
  const named = filters.find(({ name, isEnforced }) => isEnforced && ignoredFilters.includes(name as string));
  if (named === undefined) return query;
  throw new QueryError(
    'unsupported',
    `${op}() cannot ignore the query filter '${named.name}', which is enforced. Use a context that the filter lets through, or db.sql.`,
  );
}
