import { type Property, parseStoreType } from '@keelson/model';
import { isSerialType, quoteName } from '@keelson/schema';
import { type PlannedEntity, type PlannedMember, sameList } from '../plan/plan';
import type { Literal } from './calls';
import { nameArguments } from './database-objects';
import { optionsArgument, sqlArgument } from './object-calls';
import type { Settings } from './settings';
import { configurable, type Step } from './step';

type ColumnStep = (member: PlannedMember, found: Property, settings: Settings, entity: PlannedEntity) => void;

function eachColumn(step: ColumnStep): Step {
  return (plan, trial, settings) => {
    for (const entity of configurable(plan, settings)) {
      const type = trial.typeOf(entity);
      for (const member of entity.members.values()) {
        const found = type?.members.get(member.name);
        if (found?.memberKind === 'property') step(member, found, settings, entity);
      }
    }
  };
}

export const matchColumnNames = eachColumn((member, found, settings) => {
  if (found.columnName !== member.column.name) settings.add(member, 'hasColumnName', member.column.name);
});

/** Foreign keys take their type from the key that they point to, so they come in a later round. */
export function matchColumnTypes(round: 'others' | 'foreignKeys'): Step {
  return eachColumn((member, found, settings, { table }) => {
    const { name, type } = member.column;
    if (round === 'others' && table.foreignKeys.some((key) => key.columns.includes(name))) return;
    // Spelled out, a `numeric` of any size draws no warning.
    if (type === 'numeric' && found.precision === undefined) return void settings.add(member, 'hasColumnType', type);
    if ((isSerialType(found.storeType) ? parseStoreType(found.storeType).base : found.storeType) === type) return;
    const native = member.enum?.source;
    if (native && !member.isDomain) {
      const isNative = found.storeType === quoteName(native) + (member.isArray ? '[]' : '');
      if (!isNative) settings.add(member, 'usePostgresEnum', ...nameArguments(native));
      return;
    }
    const [, length] = /^character varying\((\d+)\)$/.exec(type) ?? [];
    const [, precision, scale] = /^numeric\((\d+),(\d+)\)$/.exec(type) ?? [];
    const isSaid =
      (length && settings.add(member, 'hasMaxLength', Number(length))) ||
      (precision && settings.add(member, 'hasPrecision', Number(precision), Number(scale)));
    if (!isSaid) settings.add(member, 'hasColumnType', type);
  });
}

export const matchColumnOptions = eachColumn((member, found, settings, { table }) => {
  const {
    name,
    nullable = false,
    collation,
    collationSchema,
    comment,
    computedSql,
    virtual,
    defaultSql,
  } = member.column;
  const sql = (text: string) => sqlArgument(`${table.name} ${name}`, text);
  if (found.isColumnNullable !== nullable) settings.add(member, 'isRequired', ...(nullable ? [false] : []));
  if (found.collation !== collation || found.collationSchema !== collationSchema) {
    settings.add(member, 'useCollation', ...nameArguments({ name: collation ?? 'default', schema: collationSchema }));
  }
  if (computedSql !== undefined)
    settings.add(member, 'hasComputedColumnSql', sql(computedSql), ...(virtual ? [false] : []));
  if (member.serial) settings.add(member, 'useSerialColumn', ...(member.serial === true ? [] : [member.serial]));
  else if (defaultSql !== undefined) {
    const constant = constantOf(member, defaultSql);
    settings.add(
      member,
      constant === undefined ? 'hasDefaultValueSql' : 'hasDefaultValue',
      constant ?? sql(defaultSql),
    );
  }
  if (member.filled === 'onAddOrUpdate') settings.add(member, 'valueGeneratedOnAddOrUpdate');
  // For an integer this would ask for an identity, and for a UUID for one of Keelson's.
  else if (
    member.filled &&
    defaultSql === undefined &&
    !/^(?:smallint|integer|bigint|uuid)$/.test(member.column.type)
  ) {
    settings.add(member, 'valueGeneratedOnAdd');
  }
  for (const { declares, name, ...options } of member.declarations) {
    if (declares === 'not null') settings.add(member, 'hasNotNullName', name);
    else settings.add(member, 'hasIdentityOptions', ...optionsArgument(name, { ...options, columnType: undefined }));
  }
  if (comment !== undefined && !table.isSql) settings.add(member, 'hasComment', comment);
});

/** A new table has its key's columns first. Where this one does not, the columns are numbered until the rest follows by itself. */
export const matchColumnOrder: Step = (plan, trial, settings) => {
  for (const entity of configurable(plan, settings)) {
    const { columns, primaryKey } = entity.table;
    const names = columns.map(({ name }) => name);
    const found = trial.tableOf(entity)?.columns.map(({ name }) => name);
    if (!found || sameList(found, names)) continue;
    const last = 'ends' in entity ? names.length : names.findLastIndex((name) => primaryKey?.columns.includes(name));
    for (const [at, member] of [...entity.members.values()].slice(0, last + 1).entries())
      settings.add(member, 'hasColumnOrder', at);
  }
};

/** After the defaults, since a key with a default is no identity anyway. */
export const matchIdentities = eachColumn((member, found, settings) => {
  const { identity } = member.column;
  if (found.identity === identity) return;
  const methods = { always: 'useIdentityAlwaysColumn', byDefault: 'useIdentityByDefaultColumn' };
  settings.add(member, identity ? methods[identity] : 'valueGeneratedNever');
});

/** The default as a value, where `hasDefaultValue` is sure to give the same expression back. */
function constantOf({ kind, isArray, column, enum: choices }: PlannedMember, sql: string): Literal | undefined {
  if (isArray) return undefined;
  if (column.type === 'boolean' && /^(?:true|false)$/.test(sql)) return sql === 'true';
  const whole = /^(\d+)$|^'(-\d+)'::integer$/.exec(sql)?.slice(1).join('');
  if (whole && /^(?:smallint|integer|bigint)$/.test(column.type)) {
    const fits = column.type !== 'smallint' || Math.abs(Number(whole)) < 2 ** 15;
    if (!fits || kind === 'string') return undefined;
    return kind === 'bigint' ? BigInt(whole) : Number(whole);
  }
  const [, text, cast] = /^'((?:[^'\\]|'')*)'::([^']+)$/.exec(sql) ?? [];
  const [, base, length = Infinity] = /^(text|character varying)(?:\((\d+)\))?$/.exec(column.type) ?? [];
  const value = text?.replaceAll("''", "'");
  const isPlain = choices ? cast === column.type : cast === base && (value?.length ?? 0) <= Number(length);
  return isPlain ? value : undefined;
}
