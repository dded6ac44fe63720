import type { TableMetadata } from '@keelson/model';
import type { Call, Executor, OperationOptions, Statement } from '@keelson/postgres';
import { sql } from 'kysely';
import type { Column } from '../../mapping/column';
import { qualifiedName } from '../../mapping/table-names';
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
  if (changes.length === 1 && !awaitsOwnKind(changes[0] as Change)) return [];
  const selfReferring = new Set(changes.filter(awaitsOwnKind).map(({ entry }) => entry.layout.type.rowParts[0]?.table));
  const refersToItself = ({ changes }: Draw): boolean =>
    selfReferring.size > 0 && changes.some(({ entry }) => selfReferring.has(entry.layout.type.rowParts[0]?.table));
  return possibleDraws(changes).filter(
    (draw) => refersToItself(draw) || (!isSequenced(draw.column) && draw.changes.length > 1),
  );
}

/** The keys that other statements wait for. Drawn ahead, they let a graph of any depth go in one round trip. */
export function awaitedDraws(changes: readonly Change[]): Draw[] {
  const awaited = new Set(changes.flatMap((change) => change.awaited?.map(({ principal }) => principal) ?? []));
  const isAwaited = ({ entry }: Change): boolean => awaited.has(entry) || entry.layout.type.rowParts.length > 1;
  return possibleDraws(changes).filter((draw) => draw.changes.some(isAwaited));
}

function possibleDraws(changes: readonly Change[]): Draw[] {
  const draws = new Map<object, Draw>();
  for (let at = 0; at < changes.length; at++) {
    const change = changes[at] as Change;
    if (change.kind !== 'insert') continue;
    const { type, primaryKey } = change.entry.layout;
    const { table } = type.rowParts[0] as { table: TableMetadata };
    for (const column of primaryKey.columns) {
      const { identity, defaultValueSql } = column.property;
      if (change.texts[column.index] !== undefined || (identity ?? defaultValueSql) === undefined) continue;
      const draw = draws.get(column.property);
      if (draw === undefined) draws.set(column.property, { table, column, changes: [change] });
      else draw.changes.push(change);
    }
  }
  return [...draws.values()];
}

function awaitsOwnKind({ kind, entry, awaited }: Change): boolean {
  if (kind !== 'insert' || awaited === undefined) return false;
  for (const { principal } of awaited) if (principal.layout.type.rootType === entry.layout.type.rootType) return true;
  return false;
}

/**
 * Draws the values. There are none where the role may not use the sequence, or where an insert would not take its
 * key from that sequence, and the rows are then inserted level by level.
 */
export async function drawKeys(executor: Executor, draws: readonly Draw[], options?: OperationOptions): Promise<void> {
  const { results, failure } = await executor.pipeline(draws.map(callFor), options);
  if (failure) throw failure;
  for (const [index, { column, changes }] of draws.entries()) {
    results[index]?.rows.forEach(([text], at) => {
      const change = changes[at] as Change;
      change.receive(change.entry.layout.column(column.property), text ?? null);
    });
  }
}

function callFor({ table, column, changes }: Draw): Call {
  const { layout } = (changes[0] as Change).entry;
  const { identity, columnName } = column.property;
  const statement = cached(layout, `draw ${column.index}`, () => statementFor(column));
  return { statement, parameters: [...(identity ? [qualifiedName(table), columnName] : []), String(changes.length)] };
}

/** A column that the model takes for an identity may only own its sequence, and have a hand-made default or none. */
const usableSequence = sql.raw(
  'select s.id from pg_attribute a left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum, ' +
    'lateral (select pg_get_serial_sequence($1::text, $2::text)::regclass as id) s ' +
    "where a.attrelid = $1::regclass and a.attname = $2::name and has_sequence_privilege(s.id, 'usage, update') " +
    "and (a.attidentity <> '' or pg_get_expr(d.adbin, d.adrelid) = format('nextval(%L::regclass)', s.id))",
);

function statementFor({ property, codec }: Column): Statement {
  if (property.identity === undefined) {
    const value = sql.raw(`(${property.defaultValueSql}\n)::${codec.castType}`);
    return compile(sql`select ${value} from generate_series(1, ${0}::integer)`);
  }
  return compile(
    sql`with s as materialized (${usableSequence}) select nextval(s.id) from s, generate_series(1, $3::integer)`,
  );
}
