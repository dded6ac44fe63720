import type { CellRow } from '@keelson/postgres';
import { canGenerateCode, FunctionSource } from './code-generation';
import type { EntityLayout } from './entity-layout';
import { createMaterializer, decodeSource, type Positions } from './materializer';
import { readMember } from './member-access';
import { memberSource } from './value-access';

/**
 * Makes the function that gives the slots of an instance that was just made from a row. Values are read back from the
 * instance, so that a setter that tidies one does not make a change of it.
 */
export function createSnapshotter(
  layout: EntityLayout,
  positionOf: Positions,
): (entity: object, row: CellRow) => unknown[] {
  const { columns, blankSlots } = layout;
  const references = layout.principals.flatMap(({ foreignKey: { toPrincipal }, seenNullAt }) =>
    toPrincipal?.access ? [{ member: toPrincipal, at: seenNullAt }] : [],
  );
  const collections = [...layout.dependents, ...layout.skips].flatMap(({ navigation, isCollection, seenAt }) =>
    navigation && isCollection ? [{ member: navigation, at: seenAt }] : [],
  );
  if (!canGenerateCode) {
    const positions = columns.map(({ property }) => positionOf(property));
    return (entity, row) => {
      const slots = blankSlots.slice();
      for (const column of columns) {
        const cell = row[positions[column.index] as number] ?? null;
        if (column.shadowSlot >= 0) slots[column.shadowSlot] = column.decode(cell);
        slots[column.index] =
          column.form === 'text' && !column.property.isDeferred ? cell : column.snapshotOf(column.get(entity, slots));
      }
      for (const { member, at } of references) slots[at] = readMember(entity, member) === null;
      for (const { member, at } of collections) slots[at] = readMember(entity, member);
      return slots;
    };
  }
  const source = new FunctionSource();
  const slots = blankSlots.map(() => 'undefined');
  for (const { property, index, shadowSlot, form } of columns) {
    const value =
      shadowSlot < 0 ? memberSource(property) : source.local(decodeSource(source, layout, property, positionOf));
    if (shadowSlot >= 0) slots[shadowSlot] = value;
    const text = property.isDeferred ? 'undefined' : `row[${positionOf(property)}]`;
    slots[index] = { value, time: `${value}?.getTime()`, text }[form];
  }
  for (const { member, at } of references) slots[at] = `${memberSource(member)} === null`;
  for (const { member, at } of collections) slots[at] = memberSource(member);
  source.line(`return [${slots.join(', ')}];`);
  return source.compile('entity, row');
}

/** The snapshot of each of a row's columns. */
export function snapshotsIn(row: CellRow, { columns }: EntityLayout, positionOf: Positions): unknown[] {
  return columns.map((column) => {
    const cell = row[positionOf(column.property)] ?? null;
    return column.snapshotOf(column.decode(cell), typeof cell === 'string' ? cell : undefined);
  });
}

/** A new instance with the values that the snapshots remember. */
export function instanceOf(layout: EntityLayout, snapshots: readonly unknown[]): object {
  let materialize = materializers.get(layout);
  materialize ??= createMaterializer(layout, (property) => layout.column(property).index);
  materializers.set(layout, materialize);
  return materialize(layout.columns.map((column) => column.textFrom(snapshots[column.index])));
}

const materializers = new WeakMap<EntityLayout, (row: CellRow) => object>();
