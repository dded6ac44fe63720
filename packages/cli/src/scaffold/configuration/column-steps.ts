import type { Property } from '@keelson/model';
import { quoteName } from '@keelson/schema';
import type { PlannedEntity, PlannedMember } from '../plan/plan';
import type { Literal } from './calls';
import { nameArguments } from './database-objects';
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
    if (found.storeType === type) return;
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

export const matchColumnOptions = eachColumn((member, found, settings) => {
  const { nullable = false, collation, comment, computedSql, defaultSql } = member.column;
  if (found.isColumnNullable !== nullable) settings.add(member, 'isRequired', ...(nullable ? [false] : []));
  if (found.collation !== collation) settings.add(member, 'useCollation', collation ?? 'default');
  if (computedSql !== undefined) settings.add(member, 'hasComputedColumnSql', computedSql);
  if (defaultSql !== undefined) {
    const constant = constantOf(member, defaultSql);
    settings.add(member, constant === undefined ? 'hasDefaultValueSql' : 'hasDefaultValue', constant ?? defaultSql);
  }
  if (comment !== undefined) settings.add(member, 'hasComment', comment);
});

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
    return fits ? (kind === 'bigint' ? BigInt(whole) : Number(whole)) : undefined;
  }
  const [, text, cast] = /^'((?:[^'\\]|'')*)'::([^']+)$/.exec(sql) ?? [];
  const [, base, length = Infinity] = /^(text|character varying)(?:\((\d+)\))?$/.exec(column.type) ?? [];
  const value = text?.replaceAll("''", "'");
  const isPlain = choices ? cast === column.type : cast === base && (value?.length ?? 0) <= Number(length);
  return isPlain ? value : undefined;
}
