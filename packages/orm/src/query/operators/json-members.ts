import type { JsonMember, JsonShape } from '@keelson/model';
import { sql } from 'kysely';
import { Relation } from '../relational/relation';
import { computedType, typeWithoutColumn } from '../relational/scalar-types';
import type { Translation } from '../relational/scope';
import { cast, literal, type Sql } from '../relational/sql';
import { type CollectionValue, type ScalarValue, scalar, type Value } from '../relational/values';

/** JSON's null becomes SQL's, so that `isNull` means one thing. */
function jsonAt(document: Sql, key: Sql): Sql {
  return sql`nullif((${document} -> ${key})::jsonb, 'null')`;
}

/** A member of a value that is stored as JSON, cast to the type that a column of it would have. */
export function jsonMemberValue(translation: Translation, owner: ScalarValue, member: JsonMember): Value {
  const key = literal(member.jsonName);
  const type = typeWithoutColumn(member);
  const fromText = (text: Sql): Sql =>
    type.kind === 'bytes' ? sql`decode(${text}, 'base64')` : cast(text, type.castType.replace('[]', ''));
  let extracted = jsonAt(owner.sql, key);
  if (type.isArray) {
    const elements = sql`select ${fromText(sql`e`)} from jsonb_array_elements_text(${extracted}) as e`;
    extracted = sql`case when ${extracted} is not null then array(${elements}) end`;
  } else if (type.kind !== 'json') extracted = fromText(sql`(${owner.sql} ->> ${key})`);
  const isOptionalMember = !member.isRequired && member.emptyValue === undefined;
  const value: ScalarValue = { ...scalar(extracted, type, true), isOptionalMember };
  return member.json?.isCollection ? jsonCollection(translation, value) : value;
}

/** The elements of an owned collection that is stored as JSON, in their stored order. */
export function jsonCollection(translation: Translation, document: ScalarValue): CollectionValue {
  const type = computedType('json', document.type.subject, {
    ...(document.type.json as JsonShape),
    isCollection: false,
  });
  return {
    kind: 'collection',
    open(view) {
      const alias = translation.alias();
      const array = sql`nullif(${view(document).sql}::jsonb, 'null')`;
      const source = sql`jsonb_array_elements(${array}) with ordinality as ${sql.id(alias)}("item", "position")`;
      const relation = new Relation(translation, () => source);
      const position = scalar(sql.id(alias, 'position'), computedType('integer', type.subject), false);
      relation.element = scalar(sql.id(alias, 'item'), type, false);
      relation.identity = () => [position];
      return relation;
    },
  };
}
