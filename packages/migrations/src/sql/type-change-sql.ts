import { parseStoreType } from '@keelson/model';
import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { doBlock, isSerialType, quoteName } from '@keelson/schema';
import { displayName, type Steps, tableOf } from '../operations/operation';
import { alterColumn, bracketed } from './alter-table';
import { isColumn } from './catalogue-sql';
import { planConversion } from './conversion';
import { addSerial, dropGenerator, retypeSerial } from './generator-sql';
import { dollarQuoted } from './sql-text';

type TypeChange = Steps['alterColumnType'];

/** `serial` and its kin are shorthands for an integer with a sequence of its own, which `alter column` does not know. */
export function alterColumnType(step: TypeChange): string[] {
  const [wasSerial, isSerial] = [isSerialType(step.from), isSerialType(step.to)];
  const to = isSerial ? parseStoreType(step.to).base : step.to;
  const convert = convertColumn({ ...step, to });
  if (wasSerial && !isSerial) return [dropGenerator(step), convert];
  return [convert, ...(isSerial && !wasSerial ? addSerial(step, to) : retypeSerial(step, to))];
}

function convertColumn(step: TypeChange): string {
  const collate =
    step.collation === undefined ? '' : ` collate ${quoteName({ name: step.collation, schema: step.collationSchema })}`;
  const alter = (using: string | undefined): string =>
    alterColumn(step, `type ${step.to}${collate}${using === undefined ? '' : ` using ${using}`}`);
  if (step.using !== undefined) return doBlock(namingObstacles(step, alter(bracketed(step.using))));

  const { using, check, usesTimeZone } = planConversion(step.from, step.to, quoteIdentifier(step.name));
  if (check === undefined) return alter(using);
  const table = quoteName(tableOf(step));
  const message = `${displayName(tableOf(step))}.${step.name} holds a value that ${step.to} would cut, round or change`;
  const lines = [
    // The lock comes first, so that no row can arrive between the check and the change.
    `lock table ${table} in access exclusive mode;`,
    `if exists (select from ${table} where ${check}) then`,
    `  raise data_exception using message = ${quoteLiteral(message)};`,
    'end if;',
    `${namingObstacles(step, alter(using))};`,
  ];
  const inUtc = [
    `perform set_config('timezone', 'UTC', true);`,
    ...lines,
    `perform set_config('timezone', zone, true);`,
  ];
  const head = usesTimeZone
    ? `#variable_conflict use_column\ndeclare\n  zone text := current_setting('timezone');\n`
    : '#variable_conflict use_column\n';
  return doBlock(`${head}begin\n  ${(usesTimeZone ? inUtc : lines).join('\n  ')}\nend`);
}

/** When an index or a check does not suit the new type, Postgres names the missing operator and not the object. */
function namingObstacles(step: TypeChange, alter: string): string {
  return `declare
    obstacles text;
  begin
    execute ${dollarQuoted(alter)};
  exception when undefined_function or undefined_object or datatype_mismatch or invalid_object_definition or invalid_text_representation then
    select string_agg(distinct pg_describe_object(classid, objid, 0), ', ') into obstacles
      from pg_depend join pg_attribute on refobjid = attrelid and refobjsubid = attnum
      where ${isColumn(step)} and classid in ('pg_class'::regclass, 'pg_constraint'::regclass, 'pg_statistic_ext'::regclass)
        and not exists (select from pg_constraint where oid = objid and contype in ('n', 'p'));
    if obstacles is null then raise; end if;
    raise dependent_objects_still_exist using message = format('Made anew with the column, and perhaps in the way: %s. %s',
      obstacles, case when sqlstate = '22P02' then 'A value does not suit the new type' else sqlerrm end);
  end`;
}
