import { didYouMean, type EntityType } from '@keelson/model';
import type { ContextServices } from '../context/services';
import type { Column } from '../mapping/column';
import type { EntityLayout } from '../mapping/entity-layout';
import { isAbsent, readMember } from '../mapping/member-access';
import { asObject, entityFrom, generateValues, newEntry } from '../tracking/discovery';
import { assertWritable, describeKey, isKindOf } from '../tracking/entity-types';
import type { Entry } from '../tracking/entry';
import { TrackingError } from '../tracking/tracking-error';
import { allUniquesOf, type Unique } from './dependencies';

/** The entry, never tracked, of an object to upsert, with its foreign keys taken from its references. */
export function entryToUpsert({ model, state }: ContextServices, declared: EntityType, input: unknown): Entry {
  const { entity, type } = entityFrom(model, asObject(input, declared, 'upsert()'), declared, 'upsert()');
  const refuse = (reason: string): never => {
    throw new TrackingError(`upsert() cannot write this ${type.name}: ${reason}`);
  };
  assertWritable(type);
  if (!isKindOf(type, declared)) refuse(`it is not a ${declared.name}. Use its own set.`);
  if (type.rowParts.length > 1) refuse('its row is spread over several tables. Use find(), add() and saveChanges().');
  if (state.entryOf(entity) !== undefined) refuse('it is tracked. Call saveChanges(), or detach it first.');
  const entry = newEntry(entity, type);
  for (const navigation of [...type.navigations, ...type.skipNavigations]) {
    const value = readMember(entity, navigation);
    if (isAbsent(value) || (Array.isArray(value) && value.length === 0)) continue;
    if (navigation.memberKind !== 'navigation' || !navigation.isOnDependent) {
      refuse(`it writes one row, and ${navigation.displayName} holds more. Save those with add() and saveChanges().`);
    }
    const { principalKey, properties } = navigation.foreignKey;
    principalKey.properties.forEach((property, at) => {
      const part = state.currentValue(value as object, property);
      if (isAbsent(part)) refuse(`${navigation.displayName} has no key. Save it first.`);
      entry.set(entry.layout.column(properties[at] as typeof property), part);
    });
  }
  return entry;
}

/** Fills generated values, and gives the columns that the user had set before that. */
export function givenColumns(entry: Entry): Column[] {
  const given = entry.layout.columns.filter((column) => {
    const { holder } = column.property;
    return entry.get(column) !== undefined || (holder !== undefined && isWithinGiven(entry, column));
  });
  generateValues(entry);
  return given;
}

/** An owned value that is given, even as `null`, replaces the stored one whole. */
function isWithinGiven({ entity }: Entry, { property }: Column): boolean {
  let outermost = property.holder;
  while (outermost?.holder !== undefined) outermost = outermost.holder;
  return outermost !== undefined && readMember(entity, outermost) !== undefined;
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
