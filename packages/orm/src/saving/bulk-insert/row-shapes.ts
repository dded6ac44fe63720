import type { RowPart, TableMetadata } from '@keelson/model';
import type { Statement } from '@keelson/postgres';
import { sql } from 'kysely';
import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';
import { tableName } from '../../query/relational/sql';
import type { Change } from '../changes/change';
import { cached } from '../statements/write-plan';
import { boundRows, columnName, compile, insertInto } from '../statements/write-sql';

/** What rows must have in common to go in one statement: their class, and the columns that they leave to the database. */
export interface RowShape {
  readonly layout: EntityLayout;
  readonly columns: readonly Column[];
  /** Whether a row may point at another of the same import. */
  readonly refersToOwnKind: boolean;
  readonly copy: Statement;
  /** It returns nothing, which under row-level security would need the right to read. */
  readonly insert: Statement;
}

/** The shape of a row. Neighbours nearly always agree, so the one before is tried first. */
export function shapeOf({ entry: { layout }, texts }: Change, previous: RowShape | undefined): RowShape {
  if (previous?.layout === layout && writesJust(texts, previous.columns)) return previous;
  const columns = layout.columns.filter(({ index }) => texts[index] !== undefined);
  return cached(layout, `bulk ${columns.map(({ index }) => index)}`, () => {
    const table = tableOf(layout.type);
    const copy = compile(sql`copy ${tableName(table)} (${sql.join(columns.map(columnName))}) from stdin`);
    const insert = compile(sql`${insertInto(table, columns)} from ${boundRows(columns)} order by v.n`);
    const { foreignKeys, rootType } = layout.type;
    const refersToOwnKind = foreignKeys.some(({ principal }) => principal.rootType === rootType);
    return { layout, columns, refersToOwnKind, copy: { ...copy, isUnnamed: true }, insert };
  });
}

export function tableOf({ rowParts }: EntityLayout['type']): TableMetadata {
  return (rowParts[0] as RowPart).table;
}

function writesJust(texts: Change['texts'], columns: readonly Column[]): boolean {
  let count = 0;
  for (let index = 0; index < texts.length; index++) {
    if (texts[index] !== undefined && columns[count++]?.index !== index) return false;
  }
  return count === columns.length;
}
