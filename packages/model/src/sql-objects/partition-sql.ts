import type { SqlObject } from '../metadata/sql-object';
import { quoteName } from '../naming/identifiers';
import type { Declared } from './declaration';
import { doBlock, textLiteral, words } from './sql-text';
import { sqlClause } from './tokens';

type Owner = NonNullable<SqlObject['on']>;

/** A partition of `on`, and the names of its shares of that table's indexes. */
export function partitionObjects(declaration: Declared<'partition'>, on: Owner): SqlObject[] {
  const { name, schema, indexNames = {} } = declaration;
  const text = sqlClause(declaration.bounds);
  const bounds = /^(?:default$|for\s+values\b)/i.test(text) ? text : `for values ${text}`;
  const partitionBy = declaration.partitionBy && sqlClause(declaration.partitionBy);
  const [own, table] = [quoteName(name, schema), quoteName(on.name, on.schema)];
  const split = partitionBy && `partition by ${partitionBy}`;
  const attach = `alter table ${table} attach partition ${own} ${bounds}`;

  let create = words(`create table ${own} partition of ${table}`, bounds, split);
  if (declaration.columns !== undefined) {
    create = `${words(`create table ${own} (\n${sqlClause(declaration.columns)}\n)`, split)};\n${attach}`;
  } else if (declaration.attached) {
    const copied =
      'including defaults including constraints including generated including storage including compression';
    create = [words(`create table ${own} (like ${table} ${copied})`, split), nameNotNulls(own), attach].join(';\n');
  }
  const drop = `alter table ${table} detach partition ${own}`;
  return [
    { type: 'partition', name, schema, on, create, drop, partition: { bounds, partitionBy } },
    ...Object.entries(indexNames).map(([root, index]) => indexName(index, root, { name, schema })),
  ];
}

/** From Postgres 18 on, `not null` is a constraint, and `like` copies its name. */
function nameNotNulls(table: string): string {
  return doBlock(`declare
  own constant regclass := ${textLiteral(table)};
  required name;
begin
  for required in select attname from pg_attribute where attrelid = own and attnum > 0 and attnotnull order by attnum loop
    execute format('alter table %s alter %I drop not null', own, required);
    execute format('alter table %s alter %I set not null', own, required);
  end loop;
end`);
}

/** Postgres numbers the names that it makes, so another of the partition's indexes may have this one for now. */
function indexName(name: string, root: string, on: Owner): SqlObject {
  const create = doBlock(`declare
  indexes constant oid[] := array(select indexrelid from pg_index where indrelid = ${textLiteral(quoteName(on.name, on.schema))}::regclass);
  own regclass := (select min(i) from unnest(indexes) i join pg_class c on c.oid = pg_partition_root(i) where c.relname = ${textLiteral(root)});
  rival regclass := (select oid from pg_class where oid = any (indexes) and relname = ${textLiteral(name)});
begin
  if own is null then raise undefined_object using message = ${textLiteral(`The partition ${on.name} has no share of an index called ${root}`)}; end if;
  if own = rival then return; end if;
  if rival is not null then execute format('alter index %s rename to %I', rival, 'index_' || rival::oid); end if;
  execute format('alter index %s rename to %I', own, ${textLiteral(name)});
end`);
  return { type: 'index name', name, on, create, dependsOn: [root] };
}
