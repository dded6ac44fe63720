import type { EntityClass, EntityType } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import { collectionFor } from '../mapping/collection-values';
import { writeIncluded } from '../mapping/empty-includes';
import { entityTypeOf } from '../mapping/entity-types';
import type { ContextServices } from '../services/context-services';
import { finishLoad } from '../tracking/loading/loaded-navigations';
import { QueryDefinition, rowsShape, setNode } from './definition/query-definition';
import { QueryError } from './errors/query-error';
import { checkKey, readByKey, readRelated } from './execution/key-lookup';
import { checkOptions } from './execution/options';
import { createNode, type Navigation, type Node, tagOf } from './expressions/nodes';
import { valueNode } from './expressions/operands';
import { fragmentNode } from './expressions/sql-tag';
import { Query } from './query';
import { ownerProperties } from './translation/members';

// The reads that sets and entries make.

/** The entity with a key: the tracked one if there is one, and else from the database. */
export async function findByKey(
  services: ContextServices,
  type: EntityType,
  keyValues: readonly unknown[],
  options?: OperationOptions,
): Promise<object | null> {
  checkOptions('find', options);
  checkKey(type, keyValues);
  if (keyValues.includes(null)) return null;
  const tracked = services.tracker.findTracked(type, keyValues);
  if (tracked) return tracked;
  return (await readByKey(services, type, keyValues, options))[0] ?? null;
}

/** All the rows of one of the tables of a class that joins several relationships. */
export function definitionOfTable(services: ContextServices, entityClass: EntityClass, table: string): QueryDefinition {
  return new QueryDefinition(services, { record: () => setNode(entityTypeOf(services.model, entityClass, table)) });
}

/** A query over the user's own select, from the arguments of a template tag. */
export function fromSql<T extends object>(
  services: ContextServices,
  typeOf: () => EntityType,
  strings: TemplateStringsArray,
  values: readonly unknown[],
): Query<T> {
  const record = (): Node => setNode(typeOf(), fragmentNode('fromSql', 'string', strings, values));
  return new Query(services, new QueryDefinition(services, { record }));
}

/** A query for what one entity's navigation leads to. */
export function navigationQuery<T = object>(
  services: ContextServices,
  entity: object,
  navigation: Navigation,
): Query<T> {
  const record = (): Node => {
    const values = ownerValues(services, entity, navigation).map((value) => valueNode(value));
    return createNode('related', values, rowsShape(navigation.target), navigation, tagOf(navigation));
  };
  return new Query(services, new QueryDefinition(services, { record }));
}

/** Fills one navigation of one entity. Loads of it in the same tick share a statement. */
export async function loadNavigation(
  services: ContextServices,
  entity: object,
  navigation: Navigation,
  options?: OperationOptions,
): Promise<void> {
  const values = ownerValues(services, entity, navigation);
  const isTracking = isTracked(services, entity);
  const related = values.includes(null) ? [] : await readRelated(services, navigation, values, isTracking, options);
  if (isTracking) return finishLoad(services.tracker, entity, { navigation, isWhole: true }, related[0]);
  const isCollection = navigation.memberKind === 'skipNavigation' || navigation.isCollection;
  writeIncluded(entity, navigation, isCollection ? collectionFor(navigation, related) : related[0]);
}

function ownerValues(services: ContextServices, entity: object, navigation: Navigation): unknown[] {
  return ownerProperties(navigation).map((property) => {
    const value = services.tracker.currentValue(entity, property);
    if (value !== undefined || property.access || isTracked(services, entity)) return value ?? null;
    throw new QueryError(
      'unsupported',
      `${navigation.displayName} is found by the shadow ${property.displayName}, which an untracked entity does not have. Use include().`,
    );
  });
}

function isTracked(services: ContextServices, entity: object): boolean {
  return services.tracker.entryOf(entity) !== undefined;
}
