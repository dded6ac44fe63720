import type { Step } from './edits';
import { idOf, type Row, rowOf } from './reference';
import type { Stage } from './stage';

/** Another context changes a member of the row. Says whether it found one to change. */
export async function changeElsewhere(stage: Stage, row: Row): Promise<boolean> {
  const other = stage.open();
  const entity = await stage.entity(row, other);
  const change = stage.change(row);
  if (change) other.entry(entity).property(change.property.path).currentValue = change.value;
  await other.saveChanges();
  return change !== undefined;
}

/** What another request does between two saves. The script's context then only reads those rows. */
export const secondWriter: Record<string, Step> = {
  async change(stage) {
    const row = stage.random.pick(stage.rows);
    if (!row || !(await changeElsewhere(stage, row))) return;
    stage.stale.add(idOf(row));
    return `elsewhere, change ${idOf(row)}`;
  },

  /** Deletes a dependent and inserts its like under another key, so that two rows meet in the script's context. */
  async replaceDependent(stage) {
    const { reference } = stage;
    const isReplaceable = (row: Row) =>
      row.type.foreignKeys.length > 0 &&
      row.type.keys.length === 1 &&
      row.type.primaryKey!.properties.every(({ identity, access }) => identity && access) &&
      row.type.referencingForeignKeys.every((key) => reference.dependentsOf(row, key).length === 0);
    const row = stage.random.pick(stage.rows.filter(isReplaceable));
    if (!row) return;
    const principals = row.type.foreignKeys.flatMap((key) => reference.principalOf(row, key) ?? []);
    for (const each of [row, ...principals]) await stage.entity(each);
    const other = stage.open();
    const old = other.entry(await stage.entity(row, other));
    const copy: any = old.currentValues.toObject();
    for (const { name } of row.type.primaryKey!.properties) copy[name] = undefined;
    const shadows = old.properties
      .filter(({ metadata }) => !metadata.access)
      .map((each) => [each.metadata.path, each.currentValue] as const);
    other.remove(old.entity);
    await other.saveChanges();
    const entry = other.entry(other.add(copy));
    for (const [path, value] of shadows) entry.property(path).currentValue = value;
    await other.saveChanges();
    reference.delete(row);
    reference.rows.push(rowOf(entry));
    for (const each of [row, rowOf(entry), ...principals]) stage.stale.add(idOf(each));
    await stage.entity(rowOf(entry));
    return `elsewhere, replace ${idOf(row)}`;
  },
};
