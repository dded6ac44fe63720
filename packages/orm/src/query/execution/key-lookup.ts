import type { EntityType } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import type { ContextServices } from '../../services/context-services';
import { cachedPlan } from '../cache/plan-cache';
import { QueryShape } from '../cache/query-shape';
import { rowsShape, setNode } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';
import { createNode, type Navigation, tagOf } from '../expressions/nodes';
import { Translation } from '../relational/scope';
import { pairwiseEqual } from '../relational/sql';
import { keyOf } from '../relational/values';
import { entityOf, openEntities } from '../translation/entity-source';
import { openRelated, ownerProperties } from '../translation/members';
import { type LookupPlan, planLookup } from './lookup-plan';
import { lookUp } from './shared-lookups';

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

const unfilteredPlans = new WeakMap<EntityType, LookupPlan>();

/** The entity with a key, from the database. Without query filters there is one plan for the type, and nothing to record. */
export function readByKey(
  services: ContextServices,
  type: EntityType,
  keyValues: readonly unknown[],
  options: OperationOptions | undefined,
): Promise<object[]> {
  const known = unfilteredPlans.get(type);
  if (known) return lookUp(services, known, keyValues, [], options);
  const { key, filters, values } = new QueryShape(services, [setNode(type)], []);
  const plan = cachedPlan(services.model, `find ${key}`, () =>
    planLookup(type.primaryKey?.properties ?? [], true, (wanted) => {
      const relation = openEntities(new Translation(filters), type);
      const columns = keyOf(entityOf(relation)).map((column) => column.sql);
      relation.conditions.unshift(...pairwiseEqual(columns, wanted));
      return relation;
    }),
  );
  if (filters.size === 0) unfilteredPlans.set(type, plan);
  return lookUp(services, plan, keyValues, values, options);
}

/** The entities at the other end of a navigation, given the values of its `ownerProperties`. */
export function readRelated(
  services: ContextServices,
  navigation: Navigation,
  ownerValues: readonly unknown[],
  isTracking: boolean,
  options: OperationOptions | undefined,
): Promise<object[]> {
  const related = createNode('related', [], rowsShape(navigation.target), navigation, tagOf(navigation));
  const { key, filters, values } = new QueryShape(services, [related], []);
  const plan = cachedPlan(services.model, `load ${isTracking} ${key}`, () =>
    planLookup(ownerProperties(navigation), isTracking, (wanted) => {
      const relation = openRelated(new Translation(filters), navigation, wanted);
      relation.element = { ...entityOf(relation), isForOwner: true };
      if (navigation.memberKind === 'skipNavigation' || navigation.isCollection) relation.stabilize();
      return relation;
    }),
  );
  return lookUp(services, plan, ownerValues, values, options);
}
