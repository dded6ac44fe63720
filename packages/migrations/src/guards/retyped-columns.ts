import { parseStoreType } from '@keelson/model';
import { quoteLiteral } from '@keelson/postgres';
import { doBlock } from '@keelson/schema';
import type { Operation } from '../operations/operation';
import { alterColumn } from '../sql/alter-table';
import { isColumn } from '../sql/catalogue-sql';
import { operationSql } from '../sql/operation-sql';

/** Postgres resets a column's storage and compression with its type. */
export function guardTypeChange(step: Operation<'alterColumnType'>): string[] {
  const { family, isArray } = parseStoreType(step.from);
  if (!isArray && ['integer', 'float', 'boolean', 'moment'].includes(family)) return operationSql(step);
  const column = `pg_attribute join pg_type on oid = atttypid where ${isColumn(step)}`;
  const remember = doBlock(`begin
  perform set_config('keelson.storage', array_to_string(array[
    'storage ' || case nullif(attstorage, typstorage) when 'p' then 'plain' when 'e' then 'external' when 'm' then 'main' when 'x' then 'extended' end,
    'compression ' || case attcompression when 'p' then 'pglz' when 'l' then 'lz4' end], ','), true)
    from ${column};
end`);
  const restore = doBlock(`declare
  setting text;
begin
  for setting in select unnest(string_to_array(current_setting('keelson.storage'), ',')) from ${column} and typstorage <> 'p' loop
    execute ${quoteLiteral(alterColumn(step, 'set '))} || setting;
  end loop;
end`);
  return [remember, ...operationSql(step), restore];
}
