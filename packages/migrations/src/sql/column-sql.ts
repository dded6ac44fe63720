import { parseStoreType } from '@keelson/model';
import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { catchUpSequence, columnDefinition, commentOnColumn, doBlock, isSerialType, quoteName } from '@keelson/schema';
import { displayName, type Fill, type InTable, type OnTable, type Steps, tableOf } from '../operations/operation';
import { planConversion } from './conversion';

export function alterTable(step: OnTable, action: string): string {
  return `alter table ${quoteName(tableOf(step))} ${action}`;
}

export function alterColumn(step: InTable, action: string): string {
  return alterTable(step, `alter column ${quoteIdentifier(step.name)} ${action}`);
}

/** The user's own SQL, in brackets that a trailing comment cannot swallow. */
export function bracketed(expression: string): string {
  return expression.includes('--') ? `(${expression}\n)` : `(${expression})`;
}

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
    ...(step.nullable ? fillNulls(step) : setNotNull(step)),
    ...(step.defaultSql === undefined ? [] : [finalDefault]),
  ];
}

export function setNotNull(step: InTable & Fill): string[] {
  return [...fillNulls(step), alterColumn(step, 'set not null')];
}

function fillNulls(step: InTable & Fill): string[] {
  const value = step.fill === undefined ? step.fillSql && bracketed(step.fillSql) : quoteLiteral(step.fill);
  const column = quoteIdentifier(step.name);
  return value ? [`update ${quoteName(tableOf(step))} set ${column} = ${value} where ${column} is null`] : [];
}

/** `serial` and its kin are shorthands for an integer with a sequence of its own, which `alter column` does not know. */
export function alterColumnType(step: Steps['alterColumnType']): string[] {
  const [wasSerial, isSerial] = [isSerialType(step.from), isSerialType(step.to)];
  const to = isSerial ? parseStoreType(step.to).base : step.to;
  const own = `pg_get_serial_sequence(${quoteLiteral(quoteName(tableOf(step)))}, ${quoteLiteral(step.name)})`;
  const onOwnSequence = (sql: string): string => doBlock(`begin\n  execute format('${sql}', ${own});\nend`);
  const convert = convertColumn({ ...step, to });
  if (wasSerial && isSerial) return [...convert, onOwnSequence(`alter sequence %s as ${to}`)];
  if (wasSerial) return [alterColumn(step, 'drop default'), onOwnSequence('drop sequence %s'), ...convert];
  if (!isSerial) return convert;
  const sequence = quoteName({ name: `${step.table}_${step.name}_seq`, schema: step.schema });
  return [
    ...convert,
    `create sequence ${sequence} as ${to} owned by ${quoteName(tableOf(step))}.${quoteIdentifier(step.name)}`,
    alterColumn(step, `set default nextval(${quoteLiteral(sequence)})`),
    ...[catchUpSequence(tableOf(step), { name: step.name, type: step.to }) ?? []].flat(),
  ];
}

function convertColumn(step: Steps['alterColumnType']): string[] {
  const collate = step.collation === undefined ? '' : ` collate ${quoteIdentifier(step.collation)}`;
  const alter = (using: string | undefined): string =>
    alterColumn(step, `type ${step.to}${collate}${using === undefined ? '' : ` using ${using}`}`);
  if (step.using !== undefined) return [alter(bracketed(step.using))];

  const { using, check, usesTimeZone } = planConversion(step.from, step.to, quoteIdentifier(step.name));
  if (check === undefined) return [alter(using)];
  const table = quoteName(tableOf(step));
  const message = `${displayName(tableOf(step))}.${step.name} holds a value that ${step.to} would cut, round or change`;
  const lines = [
    // The lock comes first, so that no row can arrive between the check and the change.
    `lock table ${table} in access exclusive mode;`,
    `if exists (select from ${table} where ${check}) then`,
    `  raise data_exception using message = ${quoteLiteral(message)};`,
    'end if;',
    `${alter(using)};`,
  ];
  const inUtc = [
    `perform set_config('timezone', 'UTC', true);`,
    ...lines,
    `perform set_config('timezone', zone, true);`,
  ];
  const head = usesTimeZone
    ? `#variable_conflict use_column\ndeclare\n  zone text := current_setting('timezone');\n`
    : '#variable_conflict use_column\n';
  return [doBlock(`${head}begin\n  ${(usesTimeZone ? inUtc : lines).join('\n  ')}\nend`)];
}
