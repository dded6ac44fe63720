import { sql } from 'kysely';
import { asDeclared, asInstant, asText, isZoneless } from '../relational/declared-types';
import { bound, encodeOperand, isNullParameter, isUntyped, toScalar } from '../relational/operands';
import { computedType, isLoose, isNumber, isTextColumn, readsAsText, storeNameOf } from '../relational/scalar-types';
import { cast, type Sql, typedLike } from '../relational/sql';
import { type Pair, type ParameterValue, type ScalarValue, scalar, type Value } from '../relational/values';

/** Two values in forms that Postgres compares as JavaScript would. A column stays bare where it can, for its index. */
export function comparablePair(left: Value, right: Value): Pair {
  if (isUntyped(left) && !isUntyped(right)) return comparablePair(right, left).reverse() as Pair;
  const a = toScalar(left);
  if (!isUntyped(right)) return reconciled(a, toScalar(right)).map(withEquality) as Pair;
  if (a.type.fragment && right.kind === 'parameter' && !isNullParameter(right)) return besideFragment(a, right);
  const settled = a.type.fragment || isReal(a) ? asDeclared(a) : a;
  return [settled, toScalar(right, settled.type)].map(withEquality) as Pair;
}

export function isReal({ type }: ScalarValue): boolean {
  return isNumber(type) && storeNameOf(type) === 'float4';
}

/** A `real` column is compared as it is read. This follows from that comparison, and is what its index can answer. */
export function roughly(column: Value, symbol: string, value: Value): Sql[] {
  if (column.kind !== 'scalar' || !column.origin || !isReal(column) || value.kind !== 'parameter') return [];
  const nearest = bound(value.node, (given) => String(Math.fround(given as number)), 'real');
  return [sql`${column.sql} ${sql.raw(symbol.endsWith('=') ? symbol : `${symbol}=`)} ${nearest}`];
}

/** Whether Postgres is known to have `=` and an order for the type. */
export function hasEquality({ type }: ScalarValue): boolean {
  return !/^(json|xml|point|line|lseg|box|path|polygon|circle)$/.test(storeNameOf(type));
}

/** For `json` and the like, which have no operators of their own: a form that has. */
export function withEquality(value: ScalarValue): ScalarValue {
  const { type } = value;
  if (hasEquality(value)) return value;
  const castType = storeNameOf(type) === 'json' ? type.castType.replace(/json/i, 'jsonb') : 'text';
  return scalar(cast(value.sql, castType), { ...type, castType }, value.isNullable);
}

/** The value takes the fragment's own type, so that an index on the fragment still serves. */
function besideFragment(fragment: ScalarValue, value: ParameterValue): Pair {
  const { type } = fragment;
  if (type.kind === 'timestamp') {
    const instant = bound(value.node, (given) => encodeOperand(type, given));
    return [fragment, scalar(typedLike(instant, sql`${fragment.sql} + interval '0'`), type, false)];
  }
  if (!isNumber(type)) return [asDeclared(fragment), toScalar(value, type)];
  const number = toScalar(value, type.kind === 'double' ? computedType('numeric', type.subject) : type);
  const isFraction = type.kind === 'double' || type.kind === 'decimal';
  return [fragment, isFraction ? { ...number, sql: typedLike(number.sql, fragment.sql) } : number];
}

function reconciled(a: ScalarValue, b: ScalarValue): Pair {
  const pair: Pair = [a, b];
  const isSameType = storeNameOf(a.type) === storeNameOf(b.type) && !a.type.fragment && !b.type.fragment;
  if (isSameType || a.type.isArray || b.type.isArray) return pair;
  if (a.type.kind === 'timestamp' && b.type.kind === 'timestamp') {
    const keepsColumn = pair.some((value) => isZoneless(value) && value.origin);
    return pair.map((value) => {
      if (keepsColumn && isZoneless(value)) return value;
      const instant = asInstant(value);
      const type = { ...computedType('timestamp', value.type.subject), ...(keepsColumn && { castType: 'timestamp' }) };
      return scalar(keepsColumn ? sql`(${instant} at time zone 'UTC')` : instant, type, value.isNullable);
    }) as Pair;
  }
  if (pair.every(({ type }) => isNumber(type)))
    return pair.map((value) => (mayBeReal(value) ? asDeclared(value) : value)) as Pair;
  const isText = pair.every(({ type }) => readsAsText(type)) && pair.some(({ type }) => type.kind === 'string');
  if (!isText) return pair.map((value) => (value.type.fragment ? asDeclared(value) : value)) as Pair;
  if (pair.every(({ type }) => !type.fragment && (isTextColumn(type) || storeNameOf(type) === 'bpchar'))) return pair;
  return pair.map((value) =>
    scalar(asText(value), computedType('string', value.type.subject), value.isNullable),
  ) as Pair;
}

/** Postgres widens the `real` 0.1 to 0.10000000149. */
function mayBeReal({ type }: ScalarValue): boolean {
  return storeNameOf(type) === 'float4' || (isLoose(type) && (type.kind === 'double' || type.kind === 'decimal'));
}
