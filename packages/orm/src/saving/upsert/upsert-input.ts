import { didYouMean, type EntityType, type ForeignKeyMetadata, type Member } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import { isEmptyItems } from '../../mapping/collection-values';
import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';
import { assertWritable, describeKey, isKindOf } from '../../mapping/entity-types';
import { startsAsNull } from '../../mapping/initial-values';
import { type Fields, isAbsent, readMember } from '../../mapping/member-access';
import type { ContextServices } from '../../services/context-services';
import { asObject, entityFrom, newEntry } from '../../tracking/detection/new-entries';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import { allUniquesOf, type Unique } from '../ordering/uniques';

/** The entry, never tracked, of an object to write at once, with its foreign keys taken from its references. */
export function entryToUpsert(
  { model, tracker }: ContextServices,
  declared: EntityType,
  input: unknown,
  operation = 'upsert()',
): TrackedEntity {
  const { entity, type } = entityFrom(model, asObject(input, declared, operation), declared, operation);
  const refuse = (reason: string): never => {
    throw new TrackingError(`${operation} cannot write this ${type.name}: ${reason}`);
  };
  assertWritable(type);
  if (!isKindOf(type, declared)) refuse(`it is not an instance of ${declared.name}. Use its own set.`);
  if (type.rowParts.length > 1) refuse('its row is spread over several tables. Use find(), add() and saveChanges().');
  if (tracker.entryOf(entity) !== undefined) refuse('it is tracked. Call saveChanges(), or detach it first.');
  const entry = newEntry(tracker, entity, type);
  for (const navigation of entry.layout.navigations) {
    const value = readMember(entity, navigation);
    if (isAbsent(value) || isEmptyItems(value)) continue;
    if (navigation.memberKind !== 'navigation' || !navigation.isOnDependent) {
      refuse(`it writes one row, and ${navigation.displayName} holds more. Save those with add() and saveChanges().`);
    }
    const { principalKey, properties } = navigation.foreignKey;
    principalKey.properties.forEach((property, at) => {
      const part = tracker.currentValue(value as object, property);
      if (isAbsent(part)) refuse(`${navigation.displayName} has no key. Save it first.`);
      entry.set(entry.layout.column(properties[at] as typeof property), part);
    });
  }
  return entry;
}

/**
 * The columns that the user gave a value. Of a plain object, only its own keys count, and not what the class initialises.
 * An owned value that is given, even as `null`, replaces the stored one whole.
 */
export function givenColumns(entry: TrackedEntity, input: object): Column[] {
  return entry.layout.columns.filter((column) => {
    let member: Member = column.property;
    while (member.holder !== undefined) member = member.holder;
    if (input !== entry.entity) {
      const references = entry.layout.principals.filter((link) => link.columns.includes(column));
      const names = [member.name, ...references.flatMap(({ foreignKey }) => foreignKey.toPrincipal?.name ?? [])];
      return names.some((name) => Object.hasOwn(input, name) && (input as Fields)[name] !== undefined);
    }
    return (member === column.property ? entry.get(column) : readMember(input, member)) !== undefined;
  });
}

/** The ownerships in tables of their own for which the input says "none", as `update` would take it. */
export function clearedParts({ entity, layout }: TrackedEntity, input: object): ForeignKeyMetadata[] {
  const isCleared = (navigation: Member): boolean =>
    input === entity || navigation.holder !== undefined
      ? readMember(entity, navigation) === null && !startsAsNull(layout.type, navigation)
      : Object.hasOwn(input, navigation.name) && (input as Fields)[navigation.name] !== undefined;
  return layout.ownedSides
    .filter(({ navigation }) => isCleared(navigation as Member))
    .map(({ foreignKey }) => foreignKey);
}

/** The columns of the named members. An owned value stands for all its columns. */
export function namedColumns({ type, columns }: EntityLayout, names: string | readonly string[]): Column[] {
  return [names].flat().flatMap((name) => {
    const found = columns.filter(({ property }) => `${property.path}.`.startsWith(`${name}.`));
    if (found.length > 0) return found;
    const hint = didYouMean(
      String(name),
      columns.map(({ property }) => property.path),
    );
    throw new TrackingError(
      `upsert() was given ${JSON.stringify(name)}, which is no stored member of ${type.name}.${hint}`,
    );
  });
}

/** The key or unique index that the members make up. */
export function conflictTarget(layout: EntityLayout, on: string | readonly string[] | undefined): Unique {
  const uniques = allUniquesOf(layout);
  const wanted = new Set(on === undefined ? layout.primaryKey.columns : namedColumns(layout, on));
  const fitting = uniques.filter(
    ({ columns }) => columns.length === wanted.size && columns.every((each) => wanted.has(each)),
  );
  const target = fitting.find(({ isFiltered }) => !isFiltered) ?? fitting[0];
  if (target !== undefined) return target;
  throw new TrackingError(
    `upsert() finds rows by a key or unique index, and ${layout.type.name} has none on just ${[on].flat().join(', ')}. ` +
      `Choose one of ${uniques.map(({ source }) => `(${describeKey(source)})`).join(', ')}, or add a unique index.`,
  );
}
