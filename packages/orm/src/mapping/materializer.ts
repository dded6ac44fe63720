import type { Construction, EntityMember, OwnedValue, Property } from '@keelson/model';
import { type CellRow, instantiate } from '@keelson/postgres';
import { canGenerateCode, FunctionSource, subscript } from './code-generation';
import { collectionFor, type Items, sizeOf } from './collection-values';
import type { EntityLayout } from './entity-layout';
import { accessOf, type Fields, isAbsent, readMember } from './member-access';
import { noteMeant } from './sentinels';

/** Where each property's column is in the rows of one query. */
export type Positions = (property: Property) => number;

type Members = ReadonlyMap<string, EntityMember>;

/** The properties within an inline owned value, at any depth. It is absent when all of them are null. */
export function propertiesWithin(owned: OwnedValue): Property[] {
  return [...owned.members.values()].flatMap((member) => {
    if (member.memberKind === 'owned') return propertiesWithin(member);
    return member.memberKind === 'property' ? [member] : [];
  });
}

function storedMembers(members: Members): (Property | OwnedValue)[] {
  return [...members.values()].filter(
    (member): member is Property | OwnedValue =>
      member.access !== undefined && (member.memberKind === 'property' || member.memberKind === 'owned'),
  );
}

interface RelatedMember {
  readonly member: EntityMember;
  readonly isCollection: boolean;
  readonly isOwnAndEmpty: (items: Items) => boolean;
}

/** A constructor may give every instance the same array, in which one parent's children would be all parents'. */
function emptinessTest(): RelatedMember['isOwnAndEmpty'] {
  let first: unknown;
  return (items) => {
    const isShared = items === first && Object.isExtensible(items);
    first ??= sizeOf(items) > 0 ? undefined : items;
    return !isShared && !sizeOf(items);
  };
}

/** The navigations. What a constructor puts in one is not what is stored, and a save would insert it. */
function relatedMembers(members: Members): RelatedMember[] {
  return [...members.values()].flatMap((member) => {
    if (member.access === undefined || member.memberKind === 'property' || member.memberKind === 'owned') return [];
    return [
      {
        member,
        isCollection: member.memberKind === 'skipNavigation' || member.isCollection,
        isOwnAndEmpty: emptinessTest(),
      },
    ];
  });
}

/** Makes the function that turns a row into an instance. */
export function createMaterializer(layout: EntityLayout, positionOf: Positions): (row: CellRow) => object {
  const read = createReader(layout, positionOf);
  const doubtful = layout.type.primaryKey?.properties.filter(({ sentinel }) => sentinel !== undefined) ?? [];
  if (doubtful.length === 0) return read;
  // A row may have the key that means unset, and `update` must not then take its entity for a new one.
  return (row) => {
    const entity = read(row);
    for (const key of doubtful) noteMeant(entity, key, readMember(entity, key));
    return entity;
  };
}

function createReader(layout: EntityLayout, positionOf: Positions): (row: CellRow) => object {
  const { construction, members } = layout.type;
  if (construction === undefined) return () => ({});
  if (!canGenerateCode) return instanceReader(construction, members, layout, positionOf);
  const source = new FunctionSource();
  source.line(`return ${emitInstance(source, construction, members, layout, positionOf)};`);
  return source.compile('row');
}

function instanceReader(
  construction: Construction,
  members: Members,
  layout: EntityLayout,
  positionOf: Positions,
): (row: CellRow) => object {
  const stored = storedMembers(members);
  const related = relatedMembers(members);
  const readers = stored.map((member): ((row: CellRow) => unknown) => {
    if (member.memberKind === 'property') {
      const [column, position] = [layout.column(member), positionOf(member)];
      return (row) => column.decode(row[position] ?? null);
    }
    const read = instanceReader(member.construction, member.members, layout, positionOf);
    const positions = propertiesWithin(member).map(positionOf);
    return (row) => (member.isRequired || positions.some((at) => row[at] !== null) ? read(row) : member.emptyValue);
  });
  return (row) => {
    const values = readers.map((read) => read(row));
    const instance = instantiate(construction, (name) => values[stored.findIndex((m) => m.name === name)]) as Fields;
    stored.forEach((member, index) => {
      if (!construction.parameters?.includes(member.name)) instance[accessOf(member).materialize] = values[index];
    });
    for (const { member, isCollection, isOwnAndEmpty } of related) {
      const value = instance[accessOf(member).read];
      if (isAbsent(value) || (isCollection && isOwnAndEmpty(value as Items))) continue;
      instance[accessOf(member).materialize] = isCollection ? collectionFor(member, []) : member.emptyValue;
    }
    return instance;
  };
}

function emitInstance(
  source: FunctionSource,
  construction: Construction,
  members: Members,
  layout: EntityLayout,
  positionOf: Positions,
): string {
  const stored = storedMembers(members);
  const values = new Map<string | undefined, string>();
  for (const member of stored) {
    if (member.memberKind === 'property') {
      values.set(member.name, source.local(decodeSource(source, layout, member, positionOf)));
      continue;
    }
    const value = source.local(String(member.emptyValue));
    const present = propertiesWithin(member).map((property) => `row[${positionOf(property)}] !== null`);
    source.line(`if (${[member.isRequired, ...present].join(' || ')}) {`);
    source.line(`${value} = ${emitInstance(source, member.construction, member.members, layout, positionOf)}; }`);
    values.set(member.name, value);
  }
  const { parameters = [] } = construction;
  const instance = source.local('undefined');
  const given = parameters.map((name) => values.get(name) ?? 'undefined').join(', ');
  // The slow way fails too, but says why.
  const explain = (...args: unknown[]): object => instantiate(construction, (name) => args[parameters.indexOf(name)]);
  source.line(`try { ${instance} = new ${source.capture(construction.class)}(${given}); }`);
  source.line(`catch { ${instance} = ${source.capture(explain)}(${given}); }`);
  for (const member of stored) {
    if (parameters.includes(member.name)) continue;
    source.line(`${instance}${subscript(accessOf(member).materialize)} = ${values.get(member.name)};`);
  }
  for (const { member, isCollection, isOwnAndEmpty } of relatedMembers(members)) {
    const { read, materialize } = accessOf(member);
    const held = source.local(instance + subscript(read));
    source.line(`if (${held}${isCollection ? ` && !${source.capture(isOwnAndEmpty)}(${held})` : ''})`);
    const none = 'isSet' in member && member.isSet ? 'new Set()' : '[]';
    source.line(`${instance}${subscript(materialize)} = ${isCollection ? none : member.emptyValue};`);
  }
  return instance;
}

export function decodeSource(
  source: FunctionSource,
  layout: EntityLayout,
  property: Property,
  positionOf: Positions,
): string {
  const { codec, cellForm, nullValue } = layout.column(property);
  const cell = `row[${positionOf(property)}]`;
  const fromText = `${cell} === null ? ${nullValue} : ${source.capture(codec)}.decode(${cell})`;
  if (cellForm === 'text') return fromText;
  return `typeof ${cell} === 'number' ? ${cellForm === 'instant' ? `new Date(${cell})` : cell} : ${fromText}`;
}
