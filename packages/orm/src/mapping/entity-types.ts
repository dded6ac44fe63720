import type { EntityClass, EntityMember, EntityType, KeyMetadata, Model, NavigationMetadata } from '@keelson/model';
import { TrackingError } from '../errors/tracking-error';

export function entityTypeOf(model: Model, entityClass: EntityClass, table?: string): EntityType {
  const type = model.findEntityType(entityClass, table);
  if (type !== undefined) return type;
  const tables = model.entityTypes.flatMap(
    (each) => (each.class === entityClass && !each.ownership && each.table?.name) || [],
  );
  if (tables.length > 0) {
    const problem =
      table === undefined ? 'joins several relationships, each in its own table' : `has no table '${table}'`;
    const sets = tables.map((name) => `set(${entityClass.name}, '${name}')`);
    throw new TrackingError(`${entityClass.name} ${problem}. Use ${sets.join(' or ')}.`);
  }
  throw new TrackingError(
    `${entityClass.name} is not an entity class of this context. Give it a set (in a field, since one behind a getter is not seen), or name it with ` +
      `model.entity(${entityClass.name}). An owned value is tracked through its owner.`,
  );
}

/** The class of an instance, or `undefined` for a plain object of any realm. */
export function classOf(value: object): EntityClass | undefined {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null ? undefined : prototype.constructor;
}

export function isKindOf(type: EntityType, base: EntityType): boolean {
  return type === base || (type.baseType !== undefined && isKindOf(type.baseType, base));
}

/** Whether the member holds owned values that have a table of their own. */
export function holdsParts(member: EntityMember): member is NavigationMetadata {
  return member.memberKind === 'navigation' && member.foreignKey.isOwnership && !member.isOnDependent;
}

/** For messages, such as `Boat.id` or `Berth.pier, Berth.number`. */
export function describeKey(key: Pick<KeyMetadata, 'properties'>): string {
  return key.properties.map((property) => property.displayName).join(', ');
}

export function duplicateKeyError(type: EntityType): TrackingError {
  return new TrackingError(
    `Another ${type.rootType.name} with the same key (${describeKey(type.primaryKey as KeyMetadata)}) is already ` +
      'tracked, and a context holds one instance for each row. Change the tracked one, or remove or detach it first.',
  );
}

export function assertHasKey(type: EntityType): void {
  if (type.primaryKey !== undefined) return;
  throw new TrackingError(
    `${type.name} has no key, so it can be read but not tracked or saved. Give it a key, or write with db.kysely.`,
  );
}

export function assertWritable(type: EntityType): void {
  assertHasKey(type);
  if (!type.rowParts.some(({ table }) => table.isView)) return;
  throw new TrackingError(
    `${type.name} is mapped to a view, so it can be read but not saved. Map it with toTable(), or write with db.kysely.`,
  );
}
