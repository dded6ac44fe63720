import type { TypeConfiguration } from '../configuration/type-configuration';
import { softDeleteFilters } from '../conventions/columns/stamps';
import { tablesHolding } from '../conventions/names/placements';
import type { MemberDraft } from '../drafts/member-draft';
import type { RelationshipDraft } from '../drafts/relationship-draft';
import type { TypeDraft } from '../drafts/type-draft';
import type { EntityType, QueryFilter, RowPart } from '../metadata/entity-type';
import type { CheckConstraint } from '../metadata/keys';
import type { NavigationMetadata, OwnedValue, Property, SkipNavigation } from '../metadata/members';
import { compareNames } from '../naming/identifiers';
import { resolveByName } from '../precedence/resolver';
import type { Seeds } from '../validation/seeds';
import { constructionOf } from './freeze-members';
import type { MetadataGraph } from './metadata-graph';

/** What is known of the whole model, and needed for each type. */
export interface Surroundings {
  readonly graph: MetadataGraph;
  readonly seeds: Seeds;
  readonly referencing: ReadonlyMap<TypeDraft, readonly RelationshipDraft[]>;
}

export function describeEntityType(type: TypeDraft, { graph, seeds, referencing }: Surroundings): EntityType {
  const { root, base, settings, ownership } = type;
  const lineage = type.lineage();
  const inherited = <T, R>(own: (type: TypeDraft) => readonly T[], convert: (item: T) => R): readonly R[] =>
    Object.freeze(lineage.flatMap(own).map(convert));
  const others = lineage.flatMap(nonColumns);
  const properties = graph.properties(lineage.flatMap(orderedColumns));
  const select = <R>(test: (member: MemberDraft) => boolean): readonly R[] =>
    Object.freeze(others.filter(test).map((member) => graph.member(member) as R));
  const isInline = ({ target }: MemberDraft): boolean => target?.storage === 'inline';

  return {
    name: type.name,
    class: type.shape?.class,
    construction: constructionOf(type),
    isAbstract: type.isAbstract,
    baseType: base && graph.type(base),
    rootType: graph.type(root),
    derivedTypes: Object.freeze(type.derived.map((derived) => graph.type(derived))),
    concreteTypes: Object.freeze(
      type
        .family()
        .filter(({ isAbstract }) => !isAbstract)
        .map((relative) => graph.type(relative)),
    ),
    mappingStrategy: type.strategy,
    discriminator: root.discriminator && graph.property(root.discriminator),
    discriminatorValue: root.discriminator && settings.get('discriminatorValue'),
    table: type.table,
    rowParts: Object.freeze(rowPartsOf(type, properties, graph)),
    members: graph.members(type.allMembers()),
    properties,
    ownedValues: select<OwnedValue>(isInline),
    navigations: select<NavigationMetadata>((member) => !isInline(member) && !member.isSkipNavigation),
    skipNavigations: select<SkipNavigation>((member) => member.isSkipNavigation),
    primaryKey: root.primaryKey && graph.key(root.primaryKey),
    keys: Object.freeze(root.keys.map((key) => graph.key(key))),
    foreignKeys: inherited(
      ({ foreignKeys }) => foreignKeys,
      (relationship) => graph.foreignKey(relationship),
    ),
    referencingForeignKeys: inherited(
      (relative) => referencing.get(relative) ?? [],
      (relationship) => graph.foreignKey(relationship),
    ),
    ownership: ownership && graph.foreignKey(ownership),
    indexes: inherited(
      ({ indexes }) => indexes,
      (index) => graph.index(index),
    ),
    checkConstraints: Object.freeze(lineage.flatMap(checksOf)),
    queryFilters: Object.freeze([...filtersOf(root), ...softDeleteFilters(root)]),
    seedRows: Object.freeze(
      (seeds.get(type) ?? []).map((row) => new Map([...row].map(([member, value]) => [graph.property(member), value]))),
    ),
    annotations: settings.annotations(),
  };
}

/** A type's own navigations and inline owned values, each of those followed by its own. */
function nonColumns(type: TypeDraft): MemberDraft[] {
  const members: MemberDraft[] = [];
  type.members.forEach((member) => {
    if (!member.isColumn) members.push(member);
    if (member.target?.storage === 'inline') members.push(...nonColumns(member.target));
  });
  return members;
}

/** Columns with an order come first, then the key, then the rest as they are declared. */
function orderedColumns(type: TypeDraft): MemberDraft[] {
  const key = type.primaryKey?.members ?? [];
  const rank = (member: MemberDraft): number => {
    const place = key.indexOf(member);
    return member.settings.get('columnOrder') ?? 1e9 + (place < 0 ? key.length : place);
  };
  const columns = type.columns();
  const ranks = columns.map(rank);
  const isInOrder = ranks.every((value, index) => value >= (ranks[index - 1] ?? value));
  return isInOrder ? columns : columns.sort((a, b) => rank(a) - rank(b));
}

function rowPartsOf(type: TypeDraft, all: readonly Property[], graph: MetadataGraph): RowPart[] {
  const part = ({ table, linkName }: TypeDraft, properties: readonly Property[]): RowPart[] =>
    table ? [Object.freeze({ table, properties, linkName })] : [];
  if (type.strategy !== 'tpt') return part(type, all);
  const key = type.root.primaryKey?.members ?? [];
  return type
    .lineage()
    .flatMap((link) => part(link, graph.properties([...(link.base ? key : []), ...orderedColumns(link)])));
}

/** A type's own checks, with those of its inline owned values. */
function checksOf(type: TypeDraft): CheckConstraint[] {
  const callsOf = ({ configurations }: TypeDraft): TypeConfiguration['checks'] =>
    configurations.flatMap(({ checks }) => checks);
  const inline = nonColumns(type).filter(({ target }) => target?.storage === 'inline');
  const calls = [type, ...inline.map(({ target }) => target as TypeDraft)].flatMap(callsOf);
  if (calls.length === 0) return [];
  const byName = resolveByName(calls).sort((a, b) => compareNames(a.name, b.name));
  return byName.map(({ name, sql }) =>
    Object.freeze({ sql, placements: Object.freeze(tablesHolding(type, []).map((table) => ({ table, name }))) }),
  );
}

function filtersOf(root: TypeDraft): QueryFilter[] {
  const calls = root.configurations.flatMap(({ filters }) => filters);
  const kept = resolveByName(calls);
  return kept.map(({ name, predicate, isEnforced }) => Object.freeze({ name, predicate, isEnforced }));
}
