import type { TableMetadata } from '@keelson/model';
import { arrayParameter, type Bound, quoteLiteral, type Statement, sqlBuilder } from '@keelson/postgres';
import { type RawBuilder, sql } from 'kysely';
import type { Column } from '../../mapping/column';
import { propertiesWithin } from '../../mapping/materializer';
import { typeOfProperty } from '../../query/relational/scalar-types';
import { tableName } from '../../query/relational/sql';
import type { Text } from '../changes/change';
import { noRowIsSkipped } from './skipped-rows';
import type { WritePlan } from './write-plan';

type Sql = RawBuilder<unknown>;
type Outline = Omit<WritePlan, 'statementFor'>;

/** For any number of rows, for one, or for one that is its own transaction and so must fail unless it can be read back. */
export type Form = 'many' | 'one' | 'alone';

export const nothing: Sql = sql``;

export function compile(statement: Sql): Statement {
  return { sql: statement.compile(sqlBuilder).sql };
}

export function columnName({ property }: Column): Sql {
  return sql.id(property.columnName);
}

/** `unnest` would flatten an array of arrays, and an array of boxes has another delimiter: these travel as text. */
function travelsAsText({ codec }: Column): boolean {
  return codec.castType.endsWith(']') || codec.castType === 'box';
}

/** Text in a type that Keelson does not know may be a composite, which `unnest` would spread over several columns. */
function isOpaque({ property }: Column): boolean {
  const { isCustom, kind, isArray } = typeOfProperty(property);
  return isCustom && kind === 'string' && !isArray;
}

function boundType(column: Column): string {
  return travelsAsText(column) || isOpaque(column) ? 'text' : column.codec.castType;
}

/** One of the arrays that `boundRows` takes. */
export function boundColumn(column: Column, texts: readonly Text[]): Bound {
  return arrayParameter(texts, boundType(column));
}

/** The rows `v`, from one bound array for each column. `v.n` numbers them from 1. */
export function boundRows(columns: readonly Column[]): Sql {
  if (columns.length === 0) return sql`generate_series(1, ${0}::integer) as v(n)`;
  const arrays = columns.map((column) => sql`${''}::${sql.raw(boundType(column))}[]`);
  const names = columns.map((_, at) => sql.raw(`c${at}`));
  return sql`unnest(${sql.join(arrays)}) with ordinality as v(${sql.join(names)}, n)`;
}

/** One row's value of a column, as a parameter of its own. */
function parameterFor({ codec }: Column, at: number): Sql {
  return sql.raw(`$${at + 1}::${codec.castType}`);
}

/** The value of the column that was bound in that position. */
export function boundValue(column: Column, at: number): Sql {
  const { castType } = column.codec;
  if (travelsAsText(column)) return sql.raw(`v.c${at}::${castType}`);
  // A plain cast would cut text to the length of a domain. Reading it as an array's element refuses that.
  return sql.raw(isOpaque(column) ? `(array[v.c${at}]::text::${castType}[])[1]` : `v.c${at}`);
}

/** Compares two values of a column, where null may have to equal null. */
export function sameValue(column: Column, left: Sql, right: Sql, nullable: boolean): Sql {
  const cast = column.codec.castType === 'json' ? sql`::jsonb` : nothing;
  return sql`${left}${cast} ${sql.raw(nullable ? 'is not distinct from' : '=')} ${right}${cast}`;
}

/** The start of an insert, up to its rows. */
export function insertInto(table: TableMetadata, columns: readonly Column[]): Sql {
  return sql`${insertHead(table, columns)} select ${sql.join(columns.map(boundValue))}`;
}

function insertHead(table: TableMetadata, columns: readonly Column[]): Sql {
  const list = columns.length > 0 ? sql` (${sql.join(columns.map(columnName))})` : nothing;
  // A key that was drawn from the column's own sequence beforehand.
  const overriding = columns.some(({ property }) => property.identity === 'always')
    ? sql` overriding system value`
    : nothing;
  return sql`insert into ${tableName(table)} as t${list}${overriding}`;
}

export function storedValue(column: Column): Sql {
  return sql`t.${columnName(column)}`;
}

/** An update or delete returns each row's number, then its generated values. */
export function statementFor(plan: Outline, form: Form): Statement {
  if (form !== 'alone') return writeFor(plan, form, []);
  const precondition = noRowIsSkipped(plan.table, plan.action);
  return { ...writeFor(plan, form, plan.generated.flatMap(rangeGuard)), ...(precondition && { precondition }) };
}

function writeFor(plan: Outline, form: Form, guards: readonly Sql[]): Statement {
  if (plan.action === 'insert') return compile(insert(plan, form, guards));
  const { action, table, written, conditions, generated } = plan;
  const isMany = form === 'many';
  const valueFor = isMany ? boundValue : parameterFor;
  const rows = (joint: string): Sql =>
    isMany ? sql`${sql.raw(joint)} ${boundRows([...written, ...conditions.map(({ column }) => column)])}` : nothing;
  const matches = conditions.map(({ column, name }, at) => {
    const nullable = !column.isKey && column.property.isColumnNullable;
    return sameValue(column, sql`t.${sql.id(name)}`, valueFor(column, written.length + at), nullable);
  });
  const where = sql`where ${sql.join([...matches, ...classTest(plan), ...presenceTests(plan)], sql` and `)}`;
  const target = sql`${tableName(table)} as t`;
  const number = sql.raw(isMany ? 'v.n' : '1');
  if (action === 'lock')
    return compile(sql`select ${number} from ${target}${rows(',')} ${where} order by 1 for update of t`);
  const returned = sql.join([number, ...generated.map(storedValue), ...guards]);
  const rest = action === 'purge' ? where : sql`${where} returning ${returned}`;
  if (action !== 'update') return compile(sql`delete from ${target}${rows(' using')} ${rest}`);
  return compile(sql`update ${target} set ${sql.join(assignments(plan, valueFor))}${rows(' from')} ${rest}`);
}

/** The state that a statement fails with when `rangeGuard` stops it. */
export const outOfRangeState = '22012';

/** Divides by zero for a time that no Date can hold, such as `infinity`, so that the row is not stored. */
function rangeGuard(column: Column): Sql[] {
  if (column.property.valueType.kind !== 'timestamp') return [];
  return [sql`1 / (${storedValue(column)} between '0001-01-02' and '9999-12-30')::integer`];
}

function presenceTests({ layout, present }: Outline): Sql[] {
  return present.map(
    (owned) =>
      sql`num_nonnulls(${sql.join(propertiesWithin(owned).map((each) => storedValue(layout.column(each))))}) > 0`,
  );
}

/** In a shared table, a key that was given by hand may be that of a sibling class's row. */
function classTest({ action, layout, resets }: Outline): Sql[] {
  const { baseType, discriminator, concreteTypes } = layout.type;
  // With `resets`, the row is being taken over from another class.
  if (!baseType || !discriminator || action === 'purge' || resets !== undefined) return [];
  const column = layout.column(discriminator);
  const values = concreteTypes.map((type) =>
    sql.raw(quoteLiteral(column.codec.encodeOperand(type.discriminatorValue))),
  );
  return [sql`${storedValue(column)} in (${sql.join(values)})`];
}

function insert({ layout, table, written, generated, pairing }: Outline, form: Form, guards: readonly Sql[]): Sql {
  const columns = [...generated, ...(pairing === 'byKey' ? layout.primaryKey.columns : [])];
  const conflict = layout.isBareJoin && generated.length === 0 ? sql` on conflict do nothing` : nothing;
  const returning =
    columns.length > 0 ? sql` returning ${sql.join([...columns.map(storedValue), ...guards])}` : nothing;
  if (form === 'many')
    return sql`${insertInto(table, written)} from ${boundRows(written)} order by v.n${conflict}${returning}`;
  const values = written.length > 0 ? sql`values (${sql.join(written.map(parameterFor))})` : sql`default values`;
  return sql`${insertHead(table, written)} ${values}${conflict}${returning}`;
}

function assignments({ layout, table, written, resets }: Outline, valueFor: typeof boundValue): Sql[] {
  const list = [
    ...written.map((column, at) => sql`${columnName(column)} = ${valueFor(column, at)}`),
    ...(resets?.toDefault ?? []).map((column) => sql`${columnName(column)} = default`),
    ...(resets?.toNull ?? []).map((name) => sql`${sql.id(name)} = null`),
  ];
  if (list.length > 0) return list;
  // Only the row's token is at stake, so any column will do.
  const properties = layout.type.rowParts.find((part) => part.table === table)?.properties ?? [];
  const writable = properties
    .map((property) => layout.column(property))
    .filter((column) => !column.isReadOnly && column.property.identity !== 'always');
  const column = writable.find(({ isKey }) => !isKey) ?? writable[0] ?? (layout.primaryKey.columns[0] as Column);
  return [sql`${columnName(column)} = ${storedValue(column)}`];
}
