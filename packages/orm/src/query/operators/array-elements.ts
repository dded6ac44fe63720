import { type Codec, encodeArray, parseArray } from '@keelson/postgres';
import { sql } from 'kysely';
import { unsuitable } from '../relational/operands';
import { Relation } from '../relational/relation';
import { computedType } from '../relational/scalar-types';
import type { Translation } from '../relational/scope';
import { type ScalarValue, scalar } from '../relational/values';

/** The elements of a Postgres array as rows, in their stored order. */
export function arrayElements(translation: Translation, { sql: array, type }: ScalarValue): Relation {
  if (!type.isArray || !type.castType.endsWith('[]')) throw unsuitable('selectMany', type);
  const alias = translation.alias();
  const rows = new Relation(
    translation,
    () => sql`unnest(${array}) with ordinality as ${sql.id(alias)}("item", "position")`,
  );
  const codec = elementCodec(type.codec);
  const position = scalar(sql.id(alias, 'position'), computedType('integer', type.subject), false);
  rows.element = scalar(
    sql.id(alias, 'item'),
    { ...type, isArray: false, isKey: false, castType: codec.castType, codec },
    true,
  );
  rows.identity = () => [position];
  return rows;
}

/** A converter takes the whole array, so an element goes through the array's codec as an array of one. */
function elementCodec(array: Codec): Codec {
  const only = (text: string): string => parseArray(text, String)[0] as string;
  return {
    encode: (value) => only(array.encode([value])),
    encodeOperand: (value) => only(array.encodeOperand([value])),
    decode: (text) => (array.decode(encodeArray([text])) as unknown[])[0],
    castType: array.castType.slice(0, -2),
    isMutable: true,
  };
}
