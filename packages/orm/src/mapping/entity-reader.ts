import type { EntityType, Property } from '@keelson/model';
import { type CellForm, type CellRow, codecFor, ValueError } from '@keelson/postgres';
import { type EntityLayout, layoutOf } from './entity-layout';
import type { Positions } from './materializer';

/** Turns a row into an entity, or gives null for an outer join that matched nothing. */
export type EntityReader<State> = (row: CellRow, state: State) => object | null;

const selections = new WeakMap<EntityType, readonly Property[]>();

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
export function createEntityReader<State>(
  type: EntityType,
  offset: number,
  readerOf: (layout: EntityLayout, positionOf: Positions) => EntityReader<State>,
): EntityReader<State> {
  const positionOf = positionsOf(type, offset);
  const read = byClass(type, offset, (concrete) => readerOf(layoutOf(concrete), positionOf));
  if (type.primaryKey === undefined) return read;
  const keyAt = positionOf(type.primaryKey.properties[0] as Property);
  return (row, state) => (row[keyAt] === null ? null : read(row, state));
}

/** Sends each row to the reader of its own class. */
function byClass<State>(
  type: EntityType,
  offset: number,
  readerOf: (concrete: EntityType) => EntityReader<State>,
): EntityReader<State> {
  const { discriminator, concreteTypes } = type;
  if (discriminator === undefined && type.derivedTypes.length === 0) return readerOf(type);
  const codec = discriminator && codecFor(discriminator);
  const at = discriminator ? positionsOf(type, offset)(discriminator) : offset + selectedProperties(type).length;
  const byText = new Map<unknown, EntityReader<State>>(
    concreteTypes.map((concrete, index) => [
      codec ? codec.encodeOperand(concrete.discriminatorValue) : String(index),
      readerOf(concrete),
    ]),
  );
  return (row, state) => {
    const text = row[at];
    // Postgres pads `char(n)`, and may spell a value otherwise than the codec does.
    const read =
      byText.get(text) ??
      (codec && text ? byText.get(codec.encodeOperand(codec.decode(String(text).trimEnd()))) : undefined);
    if (read === undefined) throw unknownClass(type);
    return read(row, state);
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
