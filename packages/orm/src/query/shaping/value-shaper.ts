import type { EntityMember } from '@keelson/model';
import { instantiate } from '@keelson/postgres';
import { canGenerateCode, FunctionSource, subscript } from '../../mapping/code-generation';
import { holdsParts } from '../../mapping/entity-types';
import { accessOf, type Fields } from '../../mapping/member-access';
import { isNull } from '../operators/comparisons';
import { toScalar } from '../relational/operands';
import type { Relation } from '../relational/relation';
import type { Translation } from '../relational/scope';
import {
  type InlineOwnedValue,
  type ObjectValue,
  type OwnedParts,
  propertyValue,
  type Value,
} from '../relational/values';
import { memberValue } from '../translation/members';
import { collectionShaper } from './collection-shaper';
import { entityShaper } from './entity-shaper';
import type { RowLayout, Shaper } from './row-layout';

/** Selects a relation's element. Across a many-to-many, the tracker needs the join entity too. */
export function elementShaper(relation: Relation, layout: RowLayout): Shaper {
  const { element, link, translation } = relation;
  if (!link || !layout.isTracking) return valueShaper(element, layout, translation);
  const shape = valueShaper(element, layout, translation);
  const trackLink = entityShaper(link, layout, true);
  return (row, run) => {
    const entity = shape(row, run);
    trackLink(row, run);
    return entity;
  };
}

/** Adds the columns of a value to the layout, and gives the function that reads it back. */
function valueShaper(value: Value, layout: RowLayout, translation: Translation): Shaper {
  switch (value.kind) {
    case 'parameter': {
      const { slot } = value.node;
      return (_row, run) => run.values[slot];
    }
    case 'scalar': {
      const { sql, type, isOptionalMember } = toScalar(value);
      const position = layout.positionOf(sql, type.castType);
      const { codec } = type;
      const empty = isOptionalMember ? undefined : null;
      return (row) => {
        const text = row[position] as string | null;
        return text === null ? empty : codec.decode(text);
      };
    }
    case 'entity': {
      const mayTrack = layout.isTracking && (!value.type.ownership || value.isForOwner === true);
      return entityShaper(value, layout, mayTrack);
    }
    case 'owned':
      return ownedShaper(value, layout, translation);
    case 'object':
      return objectShaper(value, layout, translation);
    case 'collection': {
      const { isTracking } = layout;
      return collectionShaper({ translation, open: value.open, isIncluded: false, isTracking }, layout);
    }
    case 'group': {
      const items: Value = { kind: 'collection', open: value.open };
      const fields = new Map([
        ['key', value.key],
        ['items', items],
      ]);
      return objectShaper({ kind: 'object', fields, isArray: false }, layout, translation);
    }
  }
}

function objectShaper(value: ObjectValue, layout: RowLayout, translation: Translation): Shaper {
  const names = [...value.fields.keys()];
  const fields = [...value.fields.values()].map((field) => valueShaper(field, layout, translation));
  const shape: Shaper = value.isArray
    ? (row, run) => fields.map((field) => field(row, run))
    : recordShaper(names, fields);
  if (!value.presence) return shape;
  const { owned } = value;
  const position = layout.positionOf(value.presence.sql, 'boolean');
  if (!owned) return (row, run) => (row[position] === null ? null : shape(row, run));
  return (row, run) => {
    if (row[position] === null) return owned.emptyValue;
    const parts = shape(row, run) as Fields;
    return ownedInstance(owned, (member) => parts[member.name]);
  };
}

function recordShaper(names: readonly string[], fields: readonly Shaper[]): Shaper {
  if (!canGenerateCode) {
    return (row, run) => {
      const record: Fields = {};
      for (const [index, name] of names.entries()) record[name] = fields[index]?.(row, run);
      return record;
    };
  }
  const source = new FunctionSource();
  const entries = names.map((name, index) => `${subscript(name)}: ${source.capture(fields[index])}(row, run)`);
  source.line(`return { ${entries.join(', ')} };`);
  return source.compile('row, run');
}

/** An inline owned value that is selected without its entity. */
function ownedShaper(value: InlineOwnedValue, layout: RowLayout, translation: Translation): Shaper {
  const { entity, owned } = value;
  const isStored = (member: EntityMember): boolean =>
    member.access !== undefined && (!('target' in member) || holdsParts(member));
  const members = [...owned.members.values()].filter(isStored);
  const shapers = members.map((member) => {
    const part = member.memberKind === 'property' ? propertyValue(entity, member) : memberValue(entity, member);
    return valueShaper(part, layout, translation);
  });
  const isMissing = owned.isRequired && !owned.holder && !entity.isNullable ? undefined : isNull(value);
  const readIsMissing = isMissing && valueShaper(isMissing, layout, translation);
  return (row, run) => {
    if (readIsMissing?.(row, run)) return owned.isRequired ? null : owned.emptyValue;
    return ownedInstance({ construction: owned.construction, members }, (_, index) => shapers[index]?.(row, run));
  };
}

function ownedInstance(
  { construction, members }: Pick<OwnedParts, 'construction' | 'members'>,
  read: (member: OwnedParts['members'][number], index: number) => unknown,
): object {
  const values = new Map(members.map((member, index) => [member.name, read(member, index) ?? member.emptyValue]));
  const instance = instantiate(construction, (name) => values.get(name)) as Fields;
  for (const member of members) {
    if (!construction.parameters?.includes(member.name))
      instance[accessOf(member as EntityMember).materialize] = values.get(member.name);
  }
  return instance;
}
