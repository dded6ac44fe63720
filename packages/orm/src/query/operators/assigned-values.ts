import type { Member, Property } from '@keelson/model';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import { bound, isNullParameter, toScalar } from '../relational/operands';
import { isNumber, isWhole, type ScalarType, typeOfProperty } from '../relational/scalar-types';
import { cast, type Sql } from '../relational/sql';
import type { ScalarValue, Value } from '../relational/values';
import { asNumeric } from './arithmetic';

/** The state with which a statement fails when a computed value would not fit its column. */
export const misfitState = '2201G';

/** The new value of a column in `executeUpdate`. What may turn out not to fit is described in `misfits`. */
export function assignedValue(property: Property, value: Value, misfits: Set<string>): Sql {
  const refuse = (reason: string): QueryError =>
    new QueryError('invalidValue', `executeUpdate() cannot set ${property.displayName}: ${reason}.`);
  if (property.isSystemColumn || property.computedColumnSql !== undefined || property.identity === 'always') {
    throw refuse('the database gives it its value');
  }
  if (property === property.declaringType.discriminator) throw refuse('it tells the class of the row');
  const type = typeOfProperty(property);
  if (isNullParameter(value) && isAlwaysPresent(property)) throw refuse('it is required, and was given null');
  if (value.kind === 'parameter' && !isNullParameter(value)) {
    return bound(value.node, (given) => type.codec.encode(given), type.castType);
  }
  const source = toScalar(value, type);
  if (source.type.converter !== type.converter) {
    throw refuse(`it is stored through another converter than ${source.type.subject}`);
  }
  return value.kind === 'parameter' ? source.sql : fitted(property, type, source, misfits);
}

function isAlwaysPresent(member: Member & { readonly isRequired: boolean }): boolean {
  return member.isRequired && (member.holder === undefined || isAlwaysPresent(member.holder));
}

/** Postgres rounds a number, and cuts trailing spaces, to fit a column, without a word. */
function fitted(property: Property, type: ScalarType, source: ScalarValue, misfits: Set<string>): Sql {
  if (isNumber(type) && isNumber(source.type) && !isWhole(source.type)) {
    const scale = isWhole(type) ? 0 : (property.scale ?? (property.precision === undefined ? undefined : 0));
    const exact = type.kind === 'double' ? source.sql : asNumeric(source);
    if (scale === undefined || type.kind === 'double') return exact;
    misfits.add(`${property.displayName} holds ${scale} decimal places: use round(${scale}), or a wider type.`);
    return guarded(exact, sql`${exact} <> round(${exact}, ${sql.lit(scale)})`, 'numeric');
  }
  if (type.kind === 'string' && !type.isArray && property.maxLength !== undefined) {
    const text = cast(source.sql, 'text');
    misfits.add(`${property.displayName} holds ${property.maxLength} characters.`);
    return guarded(text, sql`char_length(${text}) > ${sql.lit(property.maxLength)}`, 'text');
  }
  return type.kind === 'string' && source.type.castType !== type.castType
    ? cast(source.sql, type.castType)
    : source.sql;
}

/** Plain SQL cannot raise an error, so this asks for zero buckets. Using the value keeps that from being done early. */
function guarded(value: Sql, isMisfit: Sql, castType: string): Sql {
  const failure = sql`width_bucket(0, 0, 1, 0 * length(${value}::text))`;
  return sql`case when ${isMisfit} then ${cast(failure, castType)} else ${value} end`;
}
