import { groupBy } from '@keelson/model';
import type { OperationOptions, RawRow } from '@keelson/postgres';
import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';
import { positionsOf } from '../../mapping/entity-reader';
import { isAbsent } from '../../mapping/member-access';
import { keyTextsOf, readStoredRows } from '../../query/execution/stored-rows';
import type { ContextServices } from '../../services/context-services';
import { ownerOf } from '../../tracking/state/owned-parts';
import type { Change } from '../changes/change';

/**
 * Whether the change could bend what is stored. An entity that came from outside holds less than its row may: no
 * microseconds, no JSON null, no shadows. The same goes for the parts that replace a stored owner's.
 */
export function mayBendStored(change: Change): boolean {
  const { entry, kind, texts } = change;
  if (kind === 'insert' ? !replacesStoredPart(change) : !entry.isGiven) return false;
  return entry.layout.columns.some((column) => {
    if (kind === 'insert' && isUnknownShadow(change, column)) return true;
    return column.isLossy && !column.isKey && (texts[column.index] !== undefined || column.findsRow);
  });
}

/** Reads the rows of such changes. Where a value is all that the stored text gives, that text is written back or expected. */
export async function keepStoredTexts(
  services: ContextServices,
  changes: readonly Change[],
  options?: OperationOptions,
): Promise<void> {
  for (const [layout, ofType] of groupBy(changes, ({ entry }) => entry.layout)) {
    for (const [isPart, own] of groupBy(ofType, ({ kind }) => kind === 'insert')) {
      const { ownership } = layout.type;
      const { columns } = isPart && ownership ? layout.principalSlot(ownership) : layout.primaryKey;
      const byKey = [...groupBy(own, ({ entry }) => JSON.stringify(keyTextsOf(entry, columns)))];
      const lookup = {
        type: layout.type,
        by: columns.map(({ property }) => property),
        keys: byKey.map(([key]) => JSON.parse(key)),
      };
      const found = await readStoredRows(services, lookup, options);
      byKey.forEach(([, siblings], at) => {
        pairUp(layout, siblings, found[at] ?? [], isPart && !ownership?.isUnique);
      });
    }
  }
}

function replacesStoredPart({ entry }: Change): boolean {
  const { ownership } = entry.layout.type;
  return ownership !== undefined && (ownerOf(entry)?.replacedOwned?.includes(ownership) ?? false);
}

function isUnknownShadow({ entry }: Change, column: Column): boolean {
  return column.shadowSlot >= 0 && !column.isKey && !column.isReadOnly && entry.get(column) === undefined;
}

/** The items of an owned collection are told by their key if they have one, and else by having the same values. */
function pairUp(
  layout: EntityLayout,
  changes: readonly Change[],
  rows: readonly RawRow[],
  isCollection: boolean,
): void {
  const positionOf = positionsOf(layout.type, 0);
  const textIn = (row: RawRow, { property }: Column): string | null =>
    (row[positionOf(property)] as string | null) ?? null;
  const spare = [...rows];
  for (const change of changes) {
    const given = layout.columns.filter((column) => column.shadowSlot < 0 && change.texts[column.index] !== undefined);
    const hasKey = layout.primaryKey.columns.every(({ index }) => change.texts[index] !== undefined);
    const telling = hasKey ? layout.primaryKey.columns : given;
    const isSame = (row: RawRow): boolean =>
      telling.every((column) => isAllOf(column, change.texts[column.index], textIn(row, column)));
    const at = isCollection ? spare.findIndex(isSame) : 0;
    const [row] = at < 0 ? [] : spare.splice(at, 1);
    if (row !== undefined) for (const column of layout.columns) keepText(change, column, textIn(row, column));
  }
}

function keepText(change: Change, column: Column, stored: string | null): void {
  const { index } = column;
  if (change.kind === 'insert' && isUnknownShadow(change, column) && stored !== null) change.receive(column, stored);
  if (!column.isLossy || column.isKey) return;
  if (isAllOf(column, change.texts[index], stored)) {
    change.texts[index] = stored;
    if (column.form === 'text' && stored !== null && !isAbsent(change.snapshots[index]))
      change.snapshots[index] = stored;
  }
  if (isAllOf(column, change.expected[index], stored)) change.expected = change.expected.with(index, stored);
}

/** Whether a value's text is all that a member can hold of the stored text. */
function isAllOf(column: Column, text: string | null | undefined, stored: string | null): boolean {
  if (text === undefined || stored === null) return text === stored;
  try {
    const value = column.decode(stored);
    if (text === null || isAbsent(value)) return text === null && isAbsent(value);
    const read = column.codec.encodeOperand(value);
    const isInstant = column.property.valueType.kind === 'timestamp';
    return read === text || (isInstant && read.replace(/(\.\d{3})\d+/, '$1') === text);
  } catch {
    // What cannot be read is not what was given.
    return false;
  }
}
