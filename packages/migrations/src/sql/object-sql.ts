import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { doBlock, quoteName, withoutBodyChecks } from '@keelson/schema';
import type { Steps } from '../operations/operation';
import { dropLeftover } from './constraint-sql';
import { dropKeepingAdditions, restoreAdditions } from './object-additions';
import { dollarQuoted } from './sql-text';

export function createObject(step: Steps['createObject']): string[] {
  if (step.concurrently) return [dropLeftover({ ...step, table: step.on ?? step.name }), step.sql];
  return [...alterObject(step), ...(step.remade ? restoreAdditions(step) : [])];
}

export function alterObject({ sql, checkBody }: Steps['alterObject']): string[] {
  return checkBody === false ? withoutBodyChecks([sql]) : [sql];
}

export function dropObject(step: Steps['dropObject']): string[] {
  return [...(step.remade ? dropKeepingAdditions(step) : [step.sql]), ...settleDomain(step)];
}

/** After `alter domain … drop constraint`, Postgres 18 fails in the next subtransaction unless a catalogue is written first. */
function settleDomain({ type, on, schema }: Steps['dropObject']): string[] {
  if (type !== 'domain check' || on === undefined) return [];
  const rename = (name: string, to: string): string =>
    `alter domain ${quoteName({ name, schema })} rename to ${quoteIdentifier(to)}`;
  return [rename(on, '__keelson_domain'), rename('__keelson_domain', on)];
}

/** A table of that name is one that was detached, or that was filled beforehand in order to be attached. */
export function addPartition({ of, bounds, sql, ...partition }: Steps['addPartition']): string {
  const [own, table] = [quoteName(partition), quoteName(of)];
  return doBlock(`declare
  own constant regclass := to_regclass(${quoteLiteral(own)});
begin
  if own is null then
    execute ${dollarQuoted(sql)};
  elsif not exists (select from pg_catalog.pg_inherits where inhrelid = own and inhparent = ${quoteLiteral(table)}::regclass) then
    alter table ${table} attach partition ${own} ${bounds};
  end if;
end`);
}

export function detachPartition({ of, dropIfEmpty, ...partition }: Steps['detachPartition']): string[] {
  const own = quoteName(partition);
  const drop = `begin\n  if not exists (select from ${own}) then drop table ${own}; end if;\nend`;
  return [`alter table ${quoteName(of)} detach partition ${own}`, ...(dropIfEmpty ? [doBlock(drop)] : [])];
}
