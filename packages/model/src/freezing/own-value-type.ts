import type { MemberDraft, Storage } from '../drafts/member-draft';
import type { ValueType } from '../metadata/value-type';

/** What a member holds before any conversion. `undefined` for a class of the user's, or a type that nothing tells. */
export function ownValueTypeOf({ storage, declared }: MemberDraft): ValueType | undefined {
  const { converter, valueType } = storage as Storage;
  if (!converter) return valueType;
  const { kind, array, enum: values } = declared;
  if (!kind) return undefined;
  const isArray = array === true;
  if (values) return Object.freeze({ kind, isArray, allowedValues: [...new Set(Object.values(values.members))] });
  // Every `number` is declared as an integer. The conversion may well be there to store a fraction.
  return Object.freeze({ kind: kind === 'integer' ? 'double' : kind, isArray });
}
