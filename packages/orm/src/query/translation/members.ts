import type { EntityMember, EntityType, ForeignKeyMetadata, NavigationMetadata, Property } from '@keelson/model';
import { sql } from 'kysely';
import type { Navigation } from '../expressions/nodes';
import { jsonCollection } from '../operators/json-members';
import type { Relation } from '../relational/relation';
import type { Translation } from '../relational/scope';
import { allOf, pairwiseEqual, type Sql } from '../relational/sql';
import { type EntityValue, memoize, propertyValue, type Value } from '../relational/values';
import { classTest, entityOf, openEntities } from './entity-source';

/** A member of an entity, or of an owned value within its row. */
export function memberValue(entity: EntityValue, member: EntityMember): Value {
  const { translation } = entity.home;
  switch (member.memberKind) {
    case 'property': {
      const value = propertyValue(entity, member);
      return member.json?.isCollection ? jsonCollection(translation, value) : value;
    }
    case 'owned':
      return { kind: 'owned', entity, owned: member };
    default: {
      // What was included below a navigation comes with it into a projection.
      const includes = entity.includes.get(member)?.includes;
      const withIncludes = (target: EntityValue): EntityValue => (includes ? { ...target, includes } : target);
      if (member.memberKind === 'navigation' && !member.isCollection)
        return withIncludes(joinReference(entity, member));
      return {
        kind: 'collection',
        open(view) {
          const related = openRelated(translation, member, ownerProperties(member).map(view(entity).column));
          related.element = withIncludes(entityOf(related));
          return related;
        },
      };
    }
  }
}

/** The properties of a navigation's owner whose values find the other end. */
export function ownerProperties(navigation: Navigation): readonly Property[] {
  const { foreignKey } = navigation;
  const isOnDependent = navigation.memberKind === 'navigation' && navigation.isOnDependent;
  return isOnDependent ? foreignKey.properties : foreignKey.principalKey.properties;
}

/** The entities at the other end of a navigation, given its `ownerProperties`. */
export function openRelated(translation: Translation, navigation: Navigation, owner: readonly Sql[]): Relation {
  const relation = openEntities(translation, navigation.target);
  const target = entityOf(relation);
  const { foreignKey } = navigation;
  if (navigation.memberKind === 'navigation') {
    const properties = navigation.isOnDependent ? foreignKey.principalKey.properties : foreignKey.properties;
    belongTo(relation, properties.map(target.column), owner);
    return relation;
  }
  const links = openEntities(translation, navigation.joinType);
  const link = entityOf(links);
  const on = allOf(keysMatch(navigation.targetForeignKey, link, target));
  relation.joins.push(() => sql`join ${links.joinable()} on ${on}`);
  relation.conditions.unshift(...links.conditions);
  belongTo(relation, foreignKey.properties.map(link.column), owner);
  relation.link = { ...link, home: relation };
  return relation;
}

export function belongTo(children: Relation, columns: readonly Sql[], owner: readonly Sql[]): void {
  const conditions = pairwiseEqual(columns, owner);
  children.conditions.unshift(...conditions);
  children.parent = { condition: conditions[0] as Sql, column: columns[0] as Sql, value: owner[0] as Sql };
}

function keysMatch(foreignKey: ForeignKeyMetadata, dependent: EntityValue, principal: EntityValue): Sql[] {
  const { properties, principalKey } = foreignKey;
  return pairwiseEqual(properties.map(dependent.column), principalKey.properties.map(principal.column));
}

/** An outer join, with the target's filters in its `on`, so that following a reference never loses a row. */
export function joinReference(entity: EntityValue, navigation: NavigationMetadata): EntityValue {
  const known = entity.references.get(navigation);
  if (known) return known;
  const { home } = entity;
  const related = openRelated(home.translation, navigation, ownerProperties(navigation).map(entity.column));
  let isInner = false;
  home.joins.push(
    () => sql`${sql.raw(isInner ? 'join' : 'left join')} ${related.joinable()} on ${allOf(related.conditions)}`,
  );
  const { foreignKey } = navigation;
  const isCertain =
    !entity.isNullable &&
    navigation.isOnDependent &&
    foreignKey.placements.length > 0 &&
    foreignKey.properties.every((property) => !propertyValue(entity, property).isNullable) &&
    related.conditions.length === foreignKey.properties.length;
  const joinInner = (): void => {
    isInner = home.translation.trustsKeys;
    home.translation.innerJoins.add(foreignKey);
    entity.joinInner?.();
  };
  const target: EntityValue = {
    ...entityOf(related),
    isNullable: !isCertain,
    home,
    references: new Map(),
    joinInner: isCertain && isAlwaysFound(foreignKey, home.translation) ? joinInner : undefined,
  };
  entity.references.set(navigation, target);
  return target;
}

/** A deferred constraint may not hold yet, and row-level security may hide the row that it points to. */
function isAlwaysFound({ deferrable, principal }: ForeignKeyMetadata, { model }: Translation): boolean {
  const secured = model?.sqlObjects.filter(({ type }) => type === 'row-level security');
  return (
    !deferrable &&
    !!secured &&
    !principal.rowParts.some(({ table }) => secured.some(({ on }) => on?.name === table.name))
  );
}

/** The entity where it is of a derived class, and missing elsewhere. Sibling classes may share a column. */
export function narrowed(entity: EntityValue, type: EntityType): EntityValue {
  const isOfType = classTest(entity, type).sql;
  const column = memoize((property: Property): Sql => sql`case when ${isOfType} then ${entity.column(property)} end`);
  return { ...entity, type, column, isNullable: true, references: new Map() };
}
