import { quoteIdentifier } from '@keelson/postgres';
import { isSerialType } from '@keelson/schema';
import type { Fill, InTable, Operation } from '../operations/operation';
import { mayBeVolatile, namesIn } from '../sql/sql-text';
import { interimName, isUnique, type LiveTable } from './live-table';
import type { Phases } from './phases';

/** Fills a table's columns in batches, and makes them required through a check that is validated while writers go on. */
export function planColumns(table: LiveTable, all: readonly Operation[], phases: Phases): void {
  for (const step of table.steps) {
    if (step.kind !== 'addColumn' && step.kind !== 'setNotNull') continue;
    const column = { table: step.table, schema: step.schema, name: step.name };
    const fill = step.kind === 'addColumn' ? rewritingFill(step) : { fill: step.fill, fillSql: step.fillSql };
    if (fill === undefined || isNeededAtOnce(step, fill, table, all, phases)) continue;

    const fills: Operation[] =
      (fill.fill ?? fill.fillSql) === undefined ? [] : [{ kind: 'fillColumn', ...column, ...fill }];
    const isOptional = step.kind === 'addColumn' && step.nullable;
    const transaction = step.kind === 'addColumn' ? addEmpty(step, column) : [];
    phases.move(step, { transaction, fills, notNulls: isOptional ? [] : makeRequired(column, fills) });
  }
}

/** What existing rows get in a new column, where Postgres would have to write each of them. */
function rewritingFill({
  fill,
  fillSql,
  defaultSql,
  computedSql,
  identity,
  type,
}: Operation<'addColumn'>): Fill | undefined {
  if (fill !== undefined || computedSql !== undefined || identity || isSerialType(type)) return undefined;
  if (fillSql !== undefined) return { fillSql };
  return mayBeVolatile(defaultSql) ? { fillSql: defaultSql } : undefined;
}

function addEmpty(step: Operation<'addColumn'>, column: InTable): Operation[] {
  const add = { ...step, nullable: true, defaultSql: undefined, fillSql: undefined };
  return step.defaultSql === undefined ? [add] : [add, { kind: 'setDefault', ...column, sql: step.defaultSql }];
}

/**
 * The check comes after the first fill, since it would refuse every update of a row that still holds null. The second
 * fill takes the rows that arrived in between.
 */
function makeRequired(column: InTable, fills: readonly Operation[]): Operation[] {
  const check = { ...column, name: interimName('not_null', column.table, column.name) };
  return [
    { kind: 'addCheck', ...check, sql: `${quoteIdentifier(column.name)} is not null`, notValid: true },
    ...fills,
    { kind: 'validateConstraint', ...check },
    { kind: 'setNotNull', ...column },
    { kind: 'dropConstraint', ...check },
  ];
}

/** Whether something in the migration's transaction relies on the values, or takes away what they are made from. */
function isNeededAtOnce(
  step: Operation<'addColumn' | 'setNotNull'>,
  { fillSql }: Fill,
  table: LiveTable,
  all: readonly Operation[],
  phases: Phases,
): boolean {
  const sources = namesIn(fillSql);
  const isOptional = step.kind === 'addColumn' && step.nullable === true;
  return (
    table.builds.some((build) => isUnique(build) && !phases.isMoved(build)) ||
    table.steps.some(
      (other) =>
        (other.kind === 'addColumn' && other.computedSql !== undefined) ||
        ((other.kind === 'addIdentity' || other.kind === 'dropNotNull') && other.name === step.name) ||
        // A seed row's own null would be taken for one that is yet to be filled.
        (isOptional && (other.kind === 'insertRows' || other.kind === 'updateRows')),
    ) ||
    all.some((other) =>
      other.kind === 'createObject'
        ? other.type === 'materialized view' && namesIn(other.sql).includes(step.table)
        : /^drop(?:Column|Table|Sequence|Enum|Object)$/.test(other.kind) &&
          'name' in other &&
          sources.includes(other.name),
    )
  );
}
