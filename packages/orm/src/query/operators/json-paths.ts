import { sql } from 'kysely';
import { computedType } from '../relational/scalar-types';
import type { Sql } from '../relational/sql';
import { type JsonPath, type ScalarValue, scalar, test } from '../relational/values';

/** A `Json<T>` value as the operand of a test that JSON's null fails anyway. */
export function plainJson(value: ScalarValue): Sql {
  const isJsonb = value.type.castType === 'jsonb' && !value.type.fragment;
  return value.jsonPath?.asJson ?? (isJsonb ? value.sql : sql`${value.sql}::jsonb`);
}

/** The value under a key or at an index. JSON's null becomes SQL's, so that `isNull` means one thing. */
export function jsonPart(owner: ScalarValue, key: ScalarValue): ScalarValue {
  const holder = plainJson(owner);
  const isIndex = key.type.kind === 'integer';
  const at = isIndex ? sql`${key.sql}::integer` : key.sql;
  const { document, keys } = owner.jsonPath ?? { document: holder, keys: [] };
  const jsonPath: JsonPath = {
    document,
    keys: keys && !isIndex && !key.isNullable ? [...keys, at] : undefined,
    asJson: sql`(${holder} -> ${at})`,
    asText: sql`(${holder} ->> ${at})`,
  };
  return {
    ...scalar(sql`nullif(${jsonPath.asJson}, 'null')`, computedType('json', owner.type.subject), true),
    jsonPath,
  };
}

export function compareJsonPart({ asJson }: JsonPath, symbol: string, value: Sql): ScalarValue {
  return test(sql`(${asJson} ${sql.raw(symbol)} ${value} and ${asJson} <> 'null')`, true);
}

/** The later tests follow from the first. Each is what one kind of index can answer: on `->`, GIN, and on `->>`. */
export function jsonPartEquals(path: JsonPath, value: Sql, isText: boolean): ScalarValue {
  const tests = [sql`${path.asJson} = ${value}`];
  const holding = path.keys?.reduceRight((inner, key) => sql`jsonb_build_object(${key}, ${inner})`, value);
  if (holding) tests.push(sql`${path.document} @> ${holding}`);
  if (isText) tests.push(sql`${path.asText} = (${value} #>> '{}')`);
  return test(sql`(${sql.join(tests, sql` and `)})`, true);
}
