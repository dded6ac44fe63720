import { quoteLiteral } from '@keelson/postgres';
import { doBlock, quoteName } from '@keelson/schema';
import { displayName, type Steps, tableOf } from '../operations/operation';
import { fillNulls, fillValue } from './column-sql';

// A batch is a range of the table's pages, which Postgres reads directly. It needs no key and no index.

type BatchedFill = Steps['fillColumn'];

const BATCH_SIZE = 5000;
/** Until the table has been analysed. */
const ROWS_PER_PAGE = 100;

/** A query for how many pages the table or its largest partition has, and how many make a batch. */
export function measurePages(step: BatchedFill): string {
  const table = `${quoteLiteral(quoteName(tableOf(step)))}::regclass`;
  const density = `coalesce(sum(nullif(greatest(reltuples, 0) / nullif(relpages, 0), 0)), ${ROWS_PER_PAGE})`;
  return `select max(pg_relation_size(oid)) / current_setting('block_size')::bigint, ceil(${step.batchSize ?? BATCH_SIZE} / ${density})::bigint
    from pg_class where oid = ${table} or oid in (select relid from pg_partition_tree(${table}) where isleaf)`;
}

/** Fills the rows from one page up to another. Both are SQL. */
export function fillPages(step: BatchedFill, from: string, to: string): string {
  const row = (page: string): string => `('(' || ${page} || ',0)')::tid`;
  return fillNulls(step, `ctid >= ${row(from)} and ctid < ${row(to)}`).join();
}

/** Fills the few rows that writers added, or moved to a page that was done, while the batches ran. */
export function fillStragglers(step: BatchedFill): string {
  // Rows for which the expression is null would otherwise all be written again, in this one transaction.
  return fillNulls(step, step.fillSql === undefined ? undefined : `${fillValue(step)} is not null`).join();
}

/** The whole fill as one statement, for a script. It commits after each batch, so it runs outside a transaction. */
export function fillColumn(step: BatchedFill): string {
  const subject = quoteLiteral(`${displayName(tableOf(step))}.${step.name}`);
  const start = `perform set_config('row_security', 'off', true);`;
  return doBlock(`#variable_conflict use_column
<<keelson_batch>>
declare
  pages bigint;
  stride bigint;
  page bigint := 0;
begin
  ${measurePages(step)} into pages, stride;
  while page < pages loop
    ${start}
    ${fillPages(step, 'keelson_batch.page', 'keelson_batch.page + keelson_batch.stride')};
    commit;
    if (page + stride) * 10 / pages > page * 10 / pages then
      raise notice 'Filling %: %', ${subject}, least(100, (page + stride) * 100 / pages) || '%';
    end if;
    page := page + stride;
  end loop;
  ${start}
  ${fillStragglers(step)};
end`);
}
