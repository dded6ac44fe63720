import type { SqlObject } from '../metadata/sql-object';
import { quoteName } from '../naming/identifiers';
import type { Declared } from './declaration';
import type { IdentityOptions } from './options';
import { doBlock, textLiteral, words } from './sql-text';

type Owner = NonNullable<SqlObject['on']>;

/** The options of the sequence behind the identity column that the declaration names, and that sequence's name. */
export function identityObjects(declaration: Declared<'identity'>, on: Owner): SqlObject[] {
  const { name, sequenceName, columnType } = declaration;
  const sequence = `pg_get_serial_sequence(${textLiteral(quoteName(on.name, on.schema))}, ${textLiteral(name)})`;
  // A sequence that has been used keeps its position.
  const alter = (options: IdentityOptions): string =>
    doBlock(`declare
  own constant regclass := ${sequence};
  is_unused boolean;
begin
  execute format('select not is_called and last_value = seqstart from %s, pg_sequence where seqrelid = $1', own) into is_unused using own;
  execute format('alter sequence %s ${clausesOf(options, columnType)} %s', own, case when is_unused then 'restart' end);
end`);
  const [create, drop] = [alter(declaration), alter({})];
  const objects: SqlObject[] = create === drop ? [] : [{ type: 'identity', name, on, create, drop, replace: create }];
  if (sequenceName === undefined) return objects;
  const rename = doBlock(`declare
  own constant regclass := ${sequence};
begin
  if (select relname from pg_class where oid = own) <> ${textLiteral(sequenceName)} then
    execute format('alter sequence %s rename to %I', own, ${textLiteral(sequenceName)});
  end if;
end`);
  return [...objects, { type: 'identity name', name: sequenceName, on, create: rename }];
}

/** Options that come to the same give the same text. */
function clausesOf(options: IdentityOptions, columnType: string): string {
  const top =
    2n ** (/^(?:smallint|int2)$/i.test(columnType) ? 15n : /^(?:bigint|int8)$/i.test(columnType) ? 63n : 31n) - 1n;
  const increment = BigInt(options.increment ?? 1);
  const [low, high] = increment > 0n ? [1n, top] : [-top - 1n, -1n];
  const [min, max] = [BigInt(options.min ?? low), BigInt(options.max ?? high)];
  return words(
    `increment by ${increment}`,
    min === low ? 'no minvalue' : `minvalue ${min}`,
    max === high ? 'no maxvalue' : `maxvalue ${max}`,
    `start with ${BigInt(options.start ?? (increment > 0n ? min : max))}`,
    `cache ${BigInt(options.cache ?? 1)}`,
    options.cycle ? 'cycle' : 'no cycle',
  );
}

/** Does nothing where Postgres keeps no constraint for `not null`. */
export function notNullName({ name, column }: Declared<'not null'>, on: Owner): SqlObject {
  const create = doBlock(`declare
  own constant regclass := ${textLiteral(quoteName(on.name, on.schema))};
  present name := (select conname from pg_constraint join pg_attribute on attrelid = conrelid and conkey = array[attnum]
    where conrelid = own and contype = 'n' and attname = ${textLiteral(column)});
begin
  if present <> ${textLiteral(name)} then
    execute format('alter table %s rename constraint %I to %I', own, present, ${textLiteral(name)});
  end if;
end`);
  return { type: 'not-null name', name, on, create };
}
