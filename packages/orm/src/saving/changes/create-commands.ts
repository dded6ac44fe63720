import { DeleteBehavior, type ForeignKeyMetadata, type RowPart } from '@keelson/model';
import type { Column } from '../../mapping/column';
import type { Change } from './change';
import { Command } from './command';

const noColumns: readonly Column[] = [];

/** Gives each change its commands, one for each table that it touches, in the order in which they must run. */
export function createCommands(changes: readonly Change[]): Command[] {
  const replaced = new Set<Change>();
  for (const { replaces } of changes) if (replaces !== undefined) replaced.add(replaces);
  const commands: Command[] = [];
  for (const change of changes) {
    if (change.kind === 'delete' && replaced.has(change)) continue;
    change.commands = commandsOf(change);
    if (change.replaces !== undefined) change.replaces.commands = change.commands;
    commands.push(...change.commands);
  }
  return commands;
}

function commandsOf(change: Change): Command[] {
  const { rowParts } = change.entry.layout.type;
  if (change.kind === 'delete') return [...purges(change, leftBehindBy(change)), ...deletes(change, rowParts)];
  if (change.kind === 'update') return updates(change);
  if (change.replaces !== undefined) return replacement(change, change.replaces);
  return rowParts.map((part) => insert(change, part));
}

function insert(change: Change, part: RowPart): Command {
  const { layout } = change.entry;
  const all = layout.columnsIn(part);
  const columns = part === layout.type.rowParts[0] ? writtenAmong(all, change) : writtenOrKey(all, change);
  return new Command(change, 'insert', part, columns);
}

/** Under table-per-type, later parts take the key that the first was given. */
function writtenOrKey(columns: readonly Column[], { texts, entry }: Change): readonly Column[] {
  const key = entry.layout.primaryKey.columns;
  return columns.filter((column) => texts[column.index] !== undefined || key.includes(column));
}

const lastWritten = new WeakMap<readonly Column[], readonly Column[]>();

/** The columns that the change has a text for. Neighbouring rows nearly always agree, and then share one list. */
function writtenAmong(columns: readonly Column[], { texts }: Change): readonly Column[] {
  const last = lastWritten.get(columns);
  let count = 0;
  let isSame = true;
  for (let at = 0; at < columns.length; at++) {
    const column = columns[at] as Column;
    if (texts[column.index] !== undefined && last?.[count++] !== column) isSame = false;
  }
  if (isSame && count === last?.length) return last;
  const written = withText(columns, texts);
  lastWritten.set(columns, written);
  return written;
}

function withText(columns: readonly Column[], texts: Change['texts']): readonly Column[] {
  return columns.filter(({ index }) => texts[index] !== undefined);
}

function deletes(change: Change, parts: readonly RowPart[]): Command[] {
  return parts.map((part) => new Command(change, 'delete', part, noColumns)).reverse();
}

function updates(change: Change): Command[] {
  const { layout } = change.entry;
  const commands: Command[] = [];
  for (const part of layout.type.rowParts) {
    const all = layout.columnsIn(part);
    const columns = writtenAmong(all, change);
    // A token guards the whole entity, whichever of its tables is written.
    if (columns.length > 0 || all.some(({ property }) => property.isConcurrencyToken)) {
      commands.push(new Command(change, 'update', part, columns));
    }
  }
  return change.replacedOwned ? [...commands, ...purges(change, change.replacedOwned)] : commands;
}

export function purges(change: Change, foreignKeys: readonly ForeignKeyMetadata[]): Command[] {
  return foreignKeys.map((purged) =>
    Object.assign(new Command(change, 'purge', purged.dependent.rowParts[0] as RowPart, []), { purged }),
  );
}

/**
 * Where a deleted entity's parts and many-to-many links would not go with it otherwise: no constraint can point at
 * classes with tables of their own, and the tracked parts of an owner that was not read send no deletes themselves.
 */
function leftBehindBy({ entry }: Change): ForeignKeyMetadata[] {
  const { dependents, type } = entry.layout;
  const isJoin = (key: ForeignKeyMetadata): boolean =>
    key.deleteBehavior === DeleteBehavior.Cascade &&
    (key.dependent.class === undefined ||
      type.skipNavigations.some((skip) => skip.foreignKey === key || skip.targetForeignKey === key));
  return dependents
    .filter((side) => {
      const key = side.foreignKey;
      if (key.placements.length === 0) return key.isOwnership || isJoin(key);
      return key.isOwnership && entry.isGiven && Boolean(entry.relatedIn(side)?.size);
    })
    .map(({ foreignKey }) => foreignKey);
}

/**
 * Tables that the old and the new entity share are updated in place, as EF Core does: deleting the row would cascade
 * to dependents that have been moved to the new entity.
 */
function replacement(change: Change, old: Change): Command[] {
  const { layout } = change.entry;
  const oldLayout = old.entry.layout;
  change.expected = layout.columns.map(({ property }) =>
    oldLayout.type.properties.includes(property) ? old.expected[oldLayout.column(property).index] : undefined,
  );
  const dropped = oldLayout.type.rowParts.filter(
    ({ table }) => !layout.type.rowParts.some((part) => part.table === table),
  );
  const written = layout.type.rowParts.map((part) => {
    const oldPart = oldLayout.type.rowParts.find(({ table }) => table === part.table);
    if (oldPart === undefined) return insert(change, part);
    const own = layout.columnsIn(part).filter((each) => !layout.primaryKey.columns.includes(each) && !each.isReadOnly);
    const command = new Command(change, 'update', part, withText(own, change.texts));
    command.resets = {
      toDefault: own.filter(({ index }) => change.texts[index] === undefined),
      toNull: oldLayout
        .columnsIn(oldPart)
        .filter((column) => !column.isReadOnly)
        .map(({ property }) => property.columnName)
        .filter((name) => !part.properties.some(({ columnName }) => columnName === name)),
    };
    return command;
  });
  // The row stays, so no cascade takes the owned values that were never read.
  const unread = old.entry.isGiven ? oldLayout.ownedSides.map(({ foreignKey }) => foreignKey) : [];
  return [...purges(old, unread), ...deletes(old, dropped), ...written];
}
