import type { Construction, JsonShape } from '@keelson/model';
import { sql } from 'kysely';
import { constructionOfOwned, dataMembersOf, type ExpressionShape } from '../expressions/expression-shape';
import { isNull } from '../operators/comparisons';
import { jsonMemberValue } from '../operators/json-members';
import type { Translation } from '../relational/scope';
import { type EntityValue, type ObjectValue, type ScalarValue, scalar, type Value } from '../relational/values';
import { memberValue } from './members';

/** An owned value as an object of its members, which is the same whether it is inline, in a table or in JSON. */
export function asObject(value: Value, translation: Translation): ObjectValue {
  if (value.kind === 'object') return value;
  const shape = shapeOf(value);
  const members = dataMembersOf(shape);
  const entity = (value.kind === 'owned' ? value.entity : value) as EntityValue;
  const fields = members.map((member): [string, Value] => [
    member.name,
    'memberKind' in member ? memberValue(entity, member) : jsonMemberValue(translation, value as ScalarValue, member),
  ]);
  const missing = isNull(value);
  const member =
    value.kind === 'owned' ? value.owned : value.kind === 'entity' ? value.type.ownership?.toDependent : undefined;
  const isNullWhenMissing = value.kind === 'scalar' ? !value.isOptionalMember : member?.emptyValue === null;
  return {
    kind: 'object',
    fields: new Map(fields),
    isArray: false,
    presence: scalar(sql`nullif(not (${missing.sql}), false)`, missing.type, true),
    owned: {
      construction: constructionOfOwned(shape) as Construction,
      members,
      emptyValue: isNullWhenMissing ? null : undefined,
    },
  };
}

function shapeOf(value: Value): ExpressionShape {
  if (value.kind === 'owned' || value.kind === 'entity') return value;
  return { kind: 'json', json: (value as ScalarValue).type.json as JsonShape };
}
