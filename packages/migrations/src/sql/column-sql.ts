import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { columnDefinition, commentOnColumn, quoteName } from '@keelson/schema';
import { type Fill, type InTable, type Steps, tableOf } from '../operations/operation';
import { alterColumn, alterTable, bracketed } from './alter-table';
import { runDeferredChecks } from './deferred-checks';

export function addColumn(step: Steps['addColumn']): string[] {
  const add = (changes: Partial<Steps['addColumn']>): string[] => [
    alterTable(step, `add column ${columnDefinition({ ...step, ...changes })}`),
    ...(step.comment === undefined ? [] : [commentOnColumn(tableOf(step), step.name, step.comment)]),
  ];
  const finalDefault = alterColumn(
    step,
    step.defaultSql === undefined ? 'drop default' : `set default ${bracketed(step.defaultSql)}`,
  );
  // A constant default fills every row without rewriting the table.
  if (step.fill !== undefined) return [...add({ defaultSql: quoteLiteral(step.fill) }), finalDefault];
  if (step.fillSql === undefined) return add({});
  return [
    ...add({ nullable: true, defaultSql: undefined }),
    ...(step.nullable ? fillAndCheck(step) : setNotNull(step)),
    ...(step.defaultSql === undefined ? [] : [finalDefault]),
  ];
}

export function setNotNull(step: InTable & Fill): string[] {
  return [...fillAndCheck(step), alterColumn(step, 'set not null')];
}

/** The value of a fill, as SQL. */
export function fillValue({ fill, fillSql }: Fill): string | undefined {
  return fill === undefined ? fillSql && bracketed(fillSql) : quoteLiteral(fill);
}

/** `condition` limits it to some of the rows. */
export function fillNulls(step: InTable & Fill, condition?: string): string[] {
  const [column, value] = [quoteIdentifier(step.name), fillValue(step)];
  const where = `${column} is null${condition === undefined ? '' : ` and ${condition}`}`;
  return value ? [`update ${quoteName(tableOf(step))} set ${column} = ${value} where ${where}`] : [];
}

function fillAndCheck(step: InTable & Fill): string[] {
  return fillNulls(step).flatMap((update) => [update, runDeferredChecks()]);
}
