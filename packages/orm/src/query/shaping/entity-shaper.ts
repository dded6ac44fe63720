import type { EntityType, NavigationMetadata } from '@keelson/model';
import { codecFor, type RawRow } from '@keelson/postgres';
import { sql } from 'kysely';
import { cellFormOf, createEntityReader, selectedProperties } from '../../mapping/entity-reader';
import { holderOf, readMember, writeMember } from '../../mapping/member-access';
import { familyOf } from '../expressions/expression-shape';
import type { Navigation, Node } from '../expressions/nodes';
import type { Relation } from '../relational/relation';
import { bind, emptyScope } from '../relational/scope';
import type { Sql } from '../relational/sql';
import type { CollectionValue, EntityValue, Include, View } from '../relational/values';
import { entityOf, indexOf } from '../translation/entity-source';
import { joinReference, memberValue } from '../translation/members';
import { applySteps } from '../translation/translate-sequence';
import { collectionShaper } from './collection-shaper';
import { hasPlainKey, keyedSplit } from './keyed-split';
import { refreshingReader } from './locked-rows';
import type { RowLayout, Run, Shaper } from './row-layout';

type Loader = (entity: object, row: RawRow, run: Run) => void;

/** Reads an entity, with its includes and the values that it owns in other tables. */
export function entityShaper(entity: EntityValue, layout: RowLayout, mayTrack: boolean): Shaper {
  const isTracked = mayTrack && entity.type.primaryKey !== undefined;
  const offset = appendColumns(entity, layout, entity.isLocked === true);
  const plainRead = createEntityReader(entity.type, offset, isTracked);
  const read = isTracked && entity.isLocked ? refreshingReader(plainRead, entity.type, offset) : plainRead;
  const loaders = [...navigationsToLoad(entity)].map(([navigation, include]) =>
    loaderOf(entity, navigation, include, layout, isTracked),
  );
  if (loaders.length === 0) return (row, run) => read(row, run.tracker);
  return (row, run) => {
    const instance = read(row, run.tracker);
    if (instance !== null) for (const load of loaders) load(instance, row, run);
    return instance;
  };
}

/** Adds the columns that the type's reader expects, and gives the position of the first. */
export function appendColumns(entity: EntityValue, layout: RowLayout, needsText: boolean): number {
  const { type } = entity;
  const offset = layout.width;
  for (const property of selectedProperties(type)) {
    const form = needsText ? 'text' : cellFormOf(type, property);
    layout.append(entity.column(property), codecFor(property).castType, form);
  }
  if (type.mappingStrategy !== 'tph' && type.derivedTypes.length > 0) layout.append(ownClassIndex(entity), 'integer');
  return offset;
}

function ownClassIndex({ type, classIndex }: EntityValue): Sql {
  if (type === type.rootType || type.concreteTypes.length === 0) return classIndex();
  const cases = type.concreteTypes.map((concrete, index) => sql`when ${indexOf(concrete)} then ${sql.lit(index)}`);
  return sql`case ${classIndex()} ${sql.join(cases, sql` `)} end`;
}

export function isOwnedNavigation(navigation: Navigation): navigation is NavigationMetadata {
  return navigation.memberKind === 'navigation' && navigation.foreignKey.isOwnership && !navigation.isOnDependent;
}

function navigationsToLoad({ type, includes }: EntityValue): Map<Navigation, Include> {
  const family = familyOf(type);
  const owned = family.flatMap((member) => member.navigations.filter(isOwnedNavigation));
  const plain: Include = { refinement: undefined, includes: new Map() };
  // After ofType(), an include may belong to a class that no row can have.
  const possible = [...includes].filter(([navigation]) => family.some((member) => hasNavigation(member, navigation)));
  return new Map([...owned.map((navigation): [Navigation, Include] => [navigation, plain]), ...possible]);
}

function hasNavigation(type: EntityType, navigation: Navigation): boolean {
  return [...type.navigations, ...type.skipNavigations].includes(navigation);
}

function loaderOf(
  owner: EntityValue,
  navigation: Navigation,
  include: Include,
  layout: RowLayout,
  isTracked: boolean,
): Loader {
  const shape = relatedShaper(owner, navigation, include, layout, isTracked);
  const isSorted = include.refinement?.args.some((step) => step.op.startsWith('orderBy'));
  const load: Loader = isTracked
    ? (entity, row, run) => {
        // The tracker connects what is read.
        const related = shape(row, run);
        run.tracker?.markLoaded(entity, navigation);
        if (isSorted) moveToFront(readMember(entity, navigation) as unknown[] | undefined, related as unknown[]);
      }
    : (entity, row, run) => writeMember(entity, navigation, shape(row, run) ?? navigation.emptyValue);
  const declaringClass = hasNavigation(owner.type, navigation) ? undefined : navigation.declaringType.class;
  if (!declaringClass && !navigation.holder) return load;
  return (entity, row, run) => {
    if ((!declaringClass || entity instanceof declaringClass) && holderOf(entity, navigation)) load(entity, row, run);
  };
}

function relatedShaper(
  owner: EntityValue,
  navigation: Navigation,
  { refinement, includes }: Include,
  layout: RowLayout,
  isOwnerTracked: boolean,
): Shaper {
  const isOwned = isOwnedNavigation(navigation);
  const isTracking = isOwned ? isOwnerTracked : layout.isTracking;
  if (navigation.memberKind === 'navigation' && !navigation.isCollection) {
    return entityShaper({ ...joinReference(owner, navigation), includes }, layout, isTracking);
  }
  if (!refinement && layout.splitsOff(!isOwned) && hasPlainKey(navigation)) {
    return keyedSplit(owner, navigation, includes, isTracking, layout);
  }
  const { translation } = owner.home;
  const open = (view: View): Relation => {
    let relation = (memberValue(owner, navigation) as CollectionValue).open(view);
    if (refinement) {
      const [variable, ...steps] = refinement.args as [Node, ...Node[]];
      relation = applySteps(relation, steps, bind(emptyScope(translation), variable, view(owner), relation));
    }
    relation.element = { ...entityOf(relation), includes, isForOwner: true };
    return relation;
  };
  return collectionShaper({ translation, open, isIncluded: !isOwned, isTracking }, layout);
}

/** Children that were tracked before the query are in the collection already, in some other order. */
function moveToFront(collection: unknown[] | undefined, sorted: readonly unknown[]): void {
  if (!collection) return;
  const [present, loaded] = [new Set(collection), new Set(sorted)];
  const ordered = [
    ...[...loaded].filter((child) => present.has(child)),
    ...collection.filter((child) => !loaded.has(child)),
  ];
  if (ordered.length !== collection.length) return;
  ordered.forEach((child, index) => {
    if (collection[index] !== child) collection[index] = child;
  });
}
