import { type Property, parseStoreType } from '@keelson/model';
import { sql } from 'kysely';
import { asDeclared, asInstant, asText } from '../relational/declared-types';
import { isNumber, isWhole, readsAsText, type ScalarType, typeOfProperty } from '../relational/scalar-types';
import { cast, type Sql } from '../relational/sql';
import { type ScalarValue, scalar } from '../relational/values';
import { asNumeric } from './arithmetic';

/** The state with which a statement fails when a computed value would not fit its column. */
export const misfitState = '2201G';

/** A value for a column, and where the column may not hold it, a test for that and what to tell the user. */
interface Fit {
  readonly value: Sql;
  readonly misfit?: readonly [test: Sql, message: string];
}

/** Postgres rounds numbers and times, and cuts text, to fit a column without a word. This fails instead. */
export function fitted(property: Property, source: ScalarValue, misfits: Set<string>): Sql {
  const { value, misfit } = fit(property, stored(typeOfProperty(property)), { ...source, type: stored(source.type) });
  if (!misfit) return value;
  misfits.add(`${property.displayName} ${misfit[1]}`);
  // Plain SQL cannot raise an error, so this asks for zero buckets. Using the value keeps that from being done early.
  const failure = sql`width_bucket(0, 0, 1, 0 * length(${value}::text))`;
  return sql`case when case when ${misfit[0]} then ${failure} end is null then ${value} end`;
}

/** What fits is a matter of the stored value, whatever converts it. */
function stored(type: ScalarType): ScalarType {
  return { ...type, converter: undefined };
}

function fit(property: Property, type: ScalarType, source: ScalarValue): Fit {
  const store = parseStoreType(property.storeType);
  const isLimited = store.modifiers.length > 0 || store.length !== undefined || type.isCustom;
  const changed = `is stored as ${property.storeType}, which would round or cut the value.`;
  if (isNumber(type) && isNumber(source.type)) return fitNumber(property, type, asDeclared(source), changed);
  if (type.kind === 'timestamp' && !type.isArray) return fitTime(property, type, source, changed);
  if (type.kind === 'string' && !type.isArray && readsAsText(source.type)) {
    const text = asText(source);
    const length = property.maxLength ?? store.length;
    if (length !== undefined) {
      return { value: text, misfit: [sql`char_length(${text}) > ${sql.lit(length)}`, `holds ${length} characters.`] };
    }
    if (type.isCustom) {
      // Other differences are only the type's own spelling of the same value.
      const kept = cast(cast(text, type.castType), 'text');
      return {
        value: cast(text, type.castType),
        misfit: [sql`${kept} <> ${text} and starts_with(${text}, ${kept})`, changed],
      };
    }
  }
  const isOtherType = source.type.castType !== type.castType || source.type.fragment;
  const value = isOtherType
    ? cast(store.family === 'text' && !type.isArray ? asText(source) : source.sql, type.castType)
    : source.sql;
  if (store.isArray && (isLimited || isOtherType) && store.family !== 'json') {
    const common = store.family === 'text' || store.family === 'other' ? 'text[]' : source.type.castType;
    return {
      value,
      misfit: [sql`${cast(cast(value, property.storeType), common)} <> ${cast(source.sql, common)}`, changed],
    };
  }
  return store.modifiers.length > 0
    ? { value, misfit: [sql`${cast(value, property.storeType)} <> ${value}`, changed] }
    : { value };
}

function fitNumber(property: Property, type: ScalarType, source: ScalarValue, changed: string): Fit {
  const { name } = parseStoreType(property.storeType);
  const exact = asNumeric(source);
  if (type.isCustom || name === 'float4' || name === 'money') {
    const value = cast(exact, type.castType);
    const kept = name === 'money' ? value : cast(value, 'text');
    return { value, misfit: [sql`${kept}::numeric <> ${exact}`, changed] };
  }
  if (isWhole(source.type) || type.kind === 'double') return { value: source.sql };
  const scale = isWhole(type) ? 0 : (property.scale ?? (property.precision === undefined ? undefined : 0));
  if (scale === undefined) return { value: exact };
  const message = `holds ${scale} decimal places: use round(${scale}), or a wider type.`;
  return { value: exact, misfit: [sql`${exact} <> round(${exact}, ${sql.lit(scale)})`, message] };
}

function fitTime(property: Property, type: ScalarType, source: ScalarValue, changed: string): Fit {
  const { name, modifiers } = parseStoreType(property.storeType);
  const instant = asInstant(source);
  const utc = sql`(${instant} at time zone 'UTC')`;
  // As text with an offset, a time means the same to a domain with a zone and to one without.
  const value = type.isCustom
    ? sql`case when isfinite(${utc}) then to_char(${utc}, 'YYYY-MM-DD HH24:MI:SS.US+00 BC') else ${utc}::text end::${sql.raw(type.castType)}`
    : name === 'timestamptz'
      ? instant
      : utc;
  const mayRound = type.isCustom || name === 'date' || (modifiers[0] ?? 6) < 6;
  if (!mayRound || source.isClock) return { value };
  const kept = asInstant(scalar(cast(value, property.storeType), type, true));
  return { value, misfit: [sql`${kept} <> ${instant}`, `${changed} Use truncate().`] };
}
