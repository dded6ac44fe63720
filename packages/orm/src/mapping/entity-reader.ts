import type { EntityType, Property } from '@keelson/model';
import { type CellForm, codecFor, type RawRow, ValueError } from '@keelson/postgres';
import type { Tracker } from '../tracking/state/tracker';
import { type EntityLayout, layoutOf } from './entity-layout';
import { type Identity, joinIdentities, type PartIdentifier } from './key-identity';
import { createMaterializer, createSnapshotter, type Positions } from './materializer';

/** Turns a row into an entity, or gives null for an outer join that matched nothing. */
export type EntityReader = (row: RawRow, tracker: Tracker | undefined) => object | null;

const selections = new WeakMap<EntityType, readonly Property[]>();
const readers = new WeakMap<EntityType, Map<string, EntityReader>>();

/** The columns that a reader of the type expects: its properties, then those that its descendants add. */
export function selectedProperties(type: EntityType): readonly Property[] {
  let selected = selections.get(type);
  if (selected === undefined) {
    selected = [...new Set([...type.properties, ...type.derivedTypes.flatMap(selectedProperties)])];
    selections.set(type, selected);
  }
  return selected;
}

/** What the cell of one of those columns may arrive as. */
export function cellFormOf(type: EntityType, property: Property): CellForm {
  const forms = type.concreteTypes
    .filter(({ properties }) => properties.includes(property))
    .map((concrete) => layoutOf(concrete).column(property).cellForm);
  const [form = 'text'] = forms;
  return property !== type.discriminator && forms.every((each) => each === form) ? form : 'text';
}

/** Where the type's columns are in a row that holds them from `offset`. */
export function positionsOf(type: EntityType, offset: number): Positions {
  const selected = selectedProperties(type);
  return (property) => offset + selected.indexOf(property);
}

/**
 * The reader for rows that hold `selectedProperties(type)` from `offset`. Where classes have tables of their own, one
 * more column follows with the index into `type.concreteTypes`.
 */
export function createEntityReader(type: EntityType, offset: number, tracking: boolean): EntityReader {
  const known = readers.get(type) ?? new Map<string, EntityReader>();
  const reader = known.get(`${offset} ${tracking}`) ?? buildReader(type, offset, tracking);
  readers.set(type, known.set(`${offset} ${tracking}`, reader));
  return reader;
}

function buildReader(type: EntityType, offset: number, tracking: boolean): EntityReader {
  const positionOf = positionsOf(type, offset);
  const key = type.primaryKey;
  const read = byClass(type, offset, (concrete): EntityReader => {
    const layout = layoutOf(concrete);
    if (!tracking || key === undefined) return createMaterializer(layout, positionOf);
    return trackingReader(layout, positionOf);
  });
  if (key === undefined) return read;
  const keyAt = positionOf(key.properties[0] as Property);
  return (row, tracker) => (row[keyAt] === null ? null : read(row, tracker));
}

function trackingReader(layout: EntityLayout, positionOf: Positions): EntityReader {
  const { primaryKey, blankSlots } = layout;
  const materialize = createMaterializer(layout, positionOf);
  const snapshot = createSnapshotter(layout, positionOf);
  const identify = identityReader(layout, positionOf);
  return (row, tracker) => {
    if (tracker === undefined) return materialize(row);
    const identity = identify(row);
    const known = tracker.identities.of(primaryKey.key).get(identity);
    if (known !== undefined) return known.entity;
    const entity = materialize(row);
    const slots = blankSlots.slice();
    snapshot(entity, row, slots);
    tracker.trackLoaded(entity, layout, slots, identity);
    return entity;
  };
}

function identityReader({ primaryKey }: EntityLayout, positionOf: Positions): (row: RawRow) => Identity {
  const parts = primaryKey.columns.map((column, index) => {
    const [at, identify] = [positionOf(column.property), primaryKey.identifiers[index] as PartIdentifier];
    return (row: RawRow): Identity => identify(column.decode(row[at] as string), row[at]);
  });
  const [only] = parts;
  if (only !== undefined && parts.length === 1) return only;
  return (row) => joinIdentities(parts.length, (index) => parts[index]?.(row));
}

/** Sends each row to the reader of its own class. */
function byClass(type: EntityType, offset: number, readerOf: (concrete: EntityType) => EntityReader): EntityReader {
  const { discriminator, concreteTypes } = type;
  if (discriminator === undefined && type.derivedTypes.length === 0) return readerOf(type);
  const codec = discriminator && codecFor(discriminator);
  const at = discriminator ? positionsOf(type, offset)(discriminator) : offset + selectedProperties(type).length;
  const byText = new Map<unknown, EntityReader>(
    concreteTypes.map((concrete, index) => [
      codec ? codec.encodeOperand(concrete.discriminatorValue) : String(index),
      readerOf(concrete),
    ]),
  );
  return (row, tracker) => {
    const text = row[at];
    // Postgres pads `char(n)`, and may spell a value otherwise than the codec does.
    const read =
      byText.get(text) ?? (codec && text ? byText.get(codec.encodeOperand(codec.decode(text.trimEnd()))) : undefined);
    if (read === undefined) throw unknownClass(type);
    return read(row, tracker);
  };
}

function unknownClass({ name, discriminator, concreteTypes }: EntityType): ValueError {
  if (discriminator === undefined) {
    const names = concreteTypes.map((concrete) => concrete.name).join(', ');
    return new ValueError(
      `A row of ${name} is in the table of none of its concrete classes (${names}). Map its class, or delete the row.`,
    );
  }
  const known = concreteTypes.map((concrete) => `'${String(concrete.discriminatorValue)}' for ${concrete.name}`);
  return new ValueError(
    `A row of ${name} has a discriminator, in column "${discriminator.columnName}", that belongs to no class. ` +
      `The known values are ${known.join(', ')}. Add the class to the model, or give it its value with hasValue().`,
  );
}
