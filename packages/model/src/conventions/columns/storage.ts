import type { MemberDraft, Storage } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { defaultStoreType, hasLength, javaScriptTypeOf, withFacets } from '../../member-types/column-types';
import { hasArrayKeyword, isVectorType, parseStoreType, type StoreType } from '../../member-types/store-type';
import type { PostgresEnum } from '../../metadata/model';
import type { ValueKind, ValueType } from '../../metadata/value-type';
import { quoteName } from '../../naming/identifiers';
import { at } from '../../precedence/claim';
import { enumOf } from '../names/database-objects';
import { type Converted, enumAsText, holdsText, readConversion } from './conversions';
import { describeType, kindOf, narrowKind } from './value-kind';

/** Decides the kind of value and the Postgres type of each column. A member of unknown type is left without. */
export function resolveStorage(model: ModelDraft): void {
  for (const member of model.members()) {
    if (member.role === 'property') member.storage = storageOf(model, member);
    else if (member.target?.storage === 'json') {
      member.storage = plainStorage('json', member.settings.get('columnType') ?? 'jsonb');
    }
  }
}

function plainStorage(kind: ValueKind, storeType: string): Storage {
  const valueType = { kind, isArray: false };
  return { valueType, converter: undefined, storeType, maxLength: undefined, precision: undefined, scale: undefined };
}

function storageOf(model: ModelDraft, member: MemberDraft): Storage | undefined {
  const { settings } = member;
  if (settings.get('rowVersion')) return rowVersionStorage(model, member);
  const nativeEnum = enumOf(model, member);
  const converted = convert(model, member, nativeEnum);
  if (!converted) return undefined;

  const columnType = nativeEnum ? undefined : (settings.get('columnType') ?? converted.columnType);
  const store = columnType === undefined ? undefined : parseStoreType(columnType);
  const first = store?.modifiers[0];
  const hasDigits = first !== undefined && (store?.kind === 'decimal' || store?.kind === 'timestamp');
  const facets = {
    maxLength: (store && hasLength(store) && !store.isArray ? first : undefined) ?? settings.get('maxLength'),
    precision: hasDigits ? first : settings.get('precision'),
    scale: hasDigits ? store?.modifiers[1] : settings.get('scale'),
  };
  const isWholeJson = store?.kind === 'json' && !store.isArray && converted.isArray;
  const kind = isWholeJson
    ? 'json'
    : (narrowKind(converted.kind, store?.kind, !store && facets.precision !== undefined) as ValueKind);
  const isArray = converted.isArray && !isWholeJson;
  if (store && !fits(kind, isArray, store)) {
    return model.report(
      `${member.displayName} is ${describeType(member)}, which a ${columnType} column${at(settings.winner('columnType')?.origin)} cannot hold. Change one of the two, or add hasConversion.`,
    );
  }

  const element = nativeEnum ? quoteName(nativeEnum.name, nativeEnum.schema) : defaultStoreType(kind, facets);
  const storeType = store ? withFacets(store, facets) : isArray ? `${element}[]` : element;
  const allowedValues = kind === 'json' ? undefined : (converted.allowedValues ?? nativeEnum?.labels);
  const members = converted.enumMembers ?? (converted.converter ? undefined : member.declared.enum?.members);
  return {
    valueType: {
      ...valueTypeOf(member, kind, isArray, allowedValues),
      ...(members && { enumMembers: Object.freeze({ ...members }) }),
    },
    converter: converted.converter,
    storeType,
    maxLength: facets.maxLength,
    precision: facets.precision,
    scale: facets.scale,
  };
}

function valueTypeOf(
  { declared }: MemberDraft,
  kind: ValueKind,
  isArray: boolean,
  allowedValues: ValueType['allowedValues'],
): ValueType {
  if (declared.buffer && kind === 'bytes') return { kind, isArray, isBuffer: true };
  if (!allowedValues) return { kind, isArray };
  // In a union of number literals, each names itself.
  const named = Object.entries(declared.enum?.members ?? {}).filter(
    (entry): entry is [string, number] => typeof entry[1] === 'number' && entry[0] !== String(entry[1]),
  );
  if (kind === 'string' || named.length === 0) return { kind, isArray, allowedValues };
  return { kind, isArray, allowedValues, enumNumbers: Object.freeze(Object.fromEntries(named)) };
}

function convert(model: ModelDraft, member: MemberDraft, nativeEnum: PostgresEnum | undefined): Converted | undefined {
  const { declared, settings } = member;
  const conversion = settings.winner('conversion');
  if (conversion) return readConversion(model, member, conversion);

  const columnType = settings.get('columnType');
  const kind = declared.kind ?? kindOf(member) ?? (nativeEnum && 'string');
  const store = columnType === undefined ? undefined : parseStoreType(columnType);
  const holdsNumbers = declared.array && (!declared.kind || javaScriptTypeOf(declared.kind) === 'number');
  if (store ? isVectorType(store) && holdsNumbers : declared.vector && member.type.storage !== 'json') {
    return { kind: 'double', isArray: true, converter: undefined, columnType: 'vector' };
  }
  const isArray = declared.array === true || (!declared.kind && store?.isArray === true);
  if (!kind) return undefined;
  if (!declared.enum) return { kind, isArray, converter: undefined };
  if (nativeEnum || holdsText(columnType)) return enumAsText(declared.enum.members, isArray, false);
  return { kind, isArray, converter: undefined, allowedValues: [...new Set(Object.values(declared.enum.members))] };
}

/** Any type can be read as text, and a type that Keelson does not know may be a domain over anything. */
function fits(kind: ValueKind, isArray: boolean, store: StoreType): boolean {
  if (!store.kind) return isArray || !store.isArray;
  // A string may hold the text of a whole array, where the type is written as `text array`.
  if (isArray !== store.isArray) return kind === 'string' && hasArrayKeyword(store);
  if (kind === 'string' || kind === 'json') return kind === 'string' || store.kind === 'json';
  if (kind === 'timestamp' && store.kind === 'dateOnly') return true;
  const [mine, theirs] = [javaScriptTypeOf(kind), javaScriptTypeOf(store.kind)];
  const isNumeric = (type: string): boolean => type === 'number' || type === 'bigint';
  if (isNumeric(mine)) return isNumeric(theirs) || store.kind === 'decimal';
  return mine === theirs || (kind === 'decimal' && isNumeric(theirs));
}

function rowVersionStorage(model: ModelDraft, member: MemberDraft): Storage | undefined {
  const { kind = 'integer', array, class: valueClass } = member.declared;
  if (!array && !valueClass && (kind === 'integer' || kind === 'bigint' || kind === 'string'))
    return plainStorage(kind, 'xid');
  return model.report(
    `${member.displayName} is a row version${at(member.settings.winner('rowVersion')?.origin)}, which is Postgres's xmin, but it is ${describeType(member)}. Make it a number, or use @ConcurrencyCheck().`,
  );
}
