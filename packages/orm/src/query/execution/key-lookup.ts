import type { EntityType } from '@keelson/model';
import { sql } from 'kysely';
import type { ContextServices } from '../../services/context-services';
import { cachedPlan } from '../cache/plan-cache';
import { QueryShape } from '../cache/query-shape';
import { setNode } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';
import { asOperand, encodeOperand } from '../relational/operands';
import type { Relation } from '../relational/relation';
import { Translation } from '../relational/scope';
import { placeholder } from '../relational/sql';
import { keyOf } from '../relational/values';
import { RowLayout } from '../shaping/row-layout';
import { entityOf, openEntities } from '../translation/entity-source';
import { planRows, type QueryPlan } from './prepared-query';

export function checkKey({ name, primaryKey }: EntityType, keyValues: readonly unknown[]): void {
  if (!primaryKey) throw new QueryError('unsupported', `${name} has no key to find it by. Use where().`);
  const { properties } = primaryKey;
  if (keyValues.length !== properties.length) {
    const names = properties.map((property) => property.name).join(', ');
    throw new QueryError(
      'invalidValue',
      `The key of ${name} is (${names}), but find() was given ${keyValues.length} values.`,
    );
  }
  const missing = keyValues.indexOf(undefined);
  if (missing >= 0) {
    throw new QueryError(
      'invalidValue',
      `find() was given undefined for ${properties[missing]?.displayName}. Pass its value.`,
    );
  }
}

/** The key's values follow those of the filters. */
function openByKey(type: EntityType, filters: QueryShape['filters'], offset: number): Relation {
  const relation = openEntities(new Translation(filters), type);
  const tests = keyOf(entityOf(relation)).map((key, index) => {
    const value = placeholder((values) => encodeOperand(key.type, values[offset + index]));
    return sql`${key.sql} = ${asOperand(value, key.type)}`;
  });
  relation.conditions.unshift(...tests);
  return relation;
}

const unfilteredPlans = new WeakMap<EntityType, QueryPlan>();

/** Without query filters there is one plan for the type, and nothing to record. */
export function planKeyLookup(
  services: ContextServices,
  type: EntityType,
  keyValues: readonly unknown[],
): { readonly plan: QueryPlan; readonly values: readonly unknown[] } {
  const known = unfilteredPlans.get(type);
  if (known) return { plan: known, values: keyValues };
  const { key, filters, values } = new QueryShape(services, [setNode(type)], []);
  const plan = cachedPlan(services.model, `find ${key}`, (): QueryPlan => {
    const found = planRows(openByKey(type, filters, values.length), new RowLayout(true, 'single'));
    // The key finds the row, whatever values the filters have.
    const statement = { ...found.statement, isUnnamed: false };
    return { ...found, statement };
  });
  if (filters.size === 0) unfilteredPlans.set(type, plan);
  return { plan, values: [...values, ...keyValues] };
}
