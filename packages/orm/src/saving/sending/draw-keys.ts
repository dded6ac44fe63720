import type { TableMetadata } from '@keelson/model';
import { type Executor, type OperationOptions, quoteIdentifier, type Statement } from '@keelson/postgres';
import { sql } from 'kysely';
import type { Column } from '../../mapping/column';
import type { Change } from '../changes/change';
import { cached, isSequenced } from '../statements/write-plan';
import { compile } from '../statements/write-sql';

/** The inserts into one table that need a value for one key column. */
export interface Draw {
  readonly table: TableMetadata;
  readonly column: Column;
  readonly changes: Change[];
}

/**
 * The keys that are better known before their rows are inserted. Rows of one table that point at each other can then
 * go in one statement, however long their chain, and rows with random keys can be told apart.
 */
export function planDraws(changes: readonly Change[]): Draw[] {
  const draws = new Map<object, Draw>();
  const selfReferring = new Set<TableMetadata | undefined>();
  for (let at = 0; at < changes.length; at++) {
    const change = changes[at] as Change;
    if (change.kind !== 'insert') continue;
    const { type, primaryKey } = change.entry.layout;
    const { table } = type.rowParts[0] as { table: TableMetadata };
    if (awaitsOwnKind(change)) selfReferring.add(table);
    for (const column of primaryKey.columns) {
      const { identity, defaultValueSql } = column.property;
      if (change.texts[column.index] !== undefined || (identity ?? defaultValueSql) === undefined) continue;
      const draw = draws.get(column.property);
      if (draw === undefined) draws.set(column.property, { table, column, changes: [change] });
      else draw.changes.push(change);
    }
  }
  const refersToItself = ({ changes }: Draw): boolean =>
    selfReferring.size > 0 && changes.some(({ entry }) => selfReferring.has(entry.layout.type.rowParts[0]?.table));
  return [...draws.values()].filter(
    (draw) => refersToItself(draw) || (!isSequenced(draw.column) && draw.changes.length > 1),
  );
}

function awaitsOwnKind({ entry, awaited }: Change): boolean {
  if (awaited === undefined) return false;
  for (const { principal } of awaited) if (principal.layout.type.rootType === entry.layout.type.rootType) return true;
  return false;
}

/** Draws the values. A role that may insert but not use the sequence gets none, and inserts level by level. */
export async function drawKeys(executor: Executor, draws: readonly Draw[], options?: OperationOptions): Promise<void> {
  for (const { table, column, changes } of draws) {
    const { layout } = (changes[0] as Change).entry;
    const { identity, columnName } = column.property;
    const statement = cached(layout, `draw ${column.index}`, () => statementFor(column));
    const name = [table.schema ?? [], table.name].flat().map(quoteIdentifier).join('.');
    const parameters = [...(identity ? [name, columnName] : []), String(changes.length)];
    const { rows } = await executor.execute(statement, parameters, options);
    rows.forEach(([text], at) => {
      const change = changes[at] as Change;
      change.receive(change.entry.layout.column(column.property), text ?? null);
    });
  }
}

function statementFor({ property, codec }: Column): Statement {
  if (property.identity === undefined) {
    const value = sql.raw(`(${property.defaultValueSql}\n)::${codec.castType}`);
    return compile(sql`select ${value} from generate_series(1, ${0}::integer)`);
  }
  return compile(
    sql`with s as materialized (select pg_get_serial_sequence(${''}, ${''})::regclass as id) select nextval(s.id) from s, generate_series(1, ${0}::integer) where has_sequence_privilege(s.id, 'usage, update')`,
  );
}
