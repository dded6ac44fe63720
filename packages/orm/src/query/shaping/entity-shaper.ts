import type { EntityType } from '@keelson/model';
import { type CellRow, codecFor } from '@keelson/postgres';
import { sql } from 'kysely';
import { writeIncluded } from '../../mapping/empty-includes';
import { cellFormOf, selectedProperties } from '../../mapping/entity-reader';
import { holdsParts } from '../../mapping/entity-types';
import { holderOf } from '../../mapping/member-access';
import { finishLoad } from '../../tracking/loading/loaded-navigations';
import { refreshing } from '../../tracking/loading/refresh';
import { entityReaderFor } from '../../tracking/loading/tracking-reader';
import { familyOf } from '../expressions/expression-shape';
import type { Navigation, Node } from '../expressions/nodes';
import type { Relation } from '../relational/relation';
import { bind, emptyScope } from '../relational/scope';
import { cast, type Sql } from '../relational/sql';
import type { CollectionValue, EntityValue, Include, View } from '../relational/values';
import { entityOf, indexOf } from '../translation/entity-source';
import { joinReference, memberValue } from '../translation/members';
import { applySteps } from '../translation/translate-sequence';
import { collectionShaper } from './collection-shaper';
import { deferredLoader } from './deferred-members';
import { hasPlainKey, keyedSplit } from './keyed-split';
import { isSpread, readAgain } from './locked-rows';
import type { RowLayout, Run, Shaper } from './row-layout';
import { guardNavigations } from './strict-loading';

type Loader = (entity: object, row: CellRow, run: Run) => void;

/** Reads an entity, with its includes and the values that it owns in other tables. */
export function entityShaper(entity: EntityValue, layout: RowLayout, mayTrack: boolean): Shaper {
  const isTracked = mayTrack && entity.type.primaryKey !== undefined;
  if (entity.isLocked) return lockedShaper(entity, layout, isTracked);
  const read = entityReaderFor(entity.type, appendColumns(entity, layout, false), isTracked);
  const loaders = [...navigationsToLoad(entity)].map(([navigation, include]) =>
    loaderOf(entity, navigation, include, layout, isTracked),
  );
  for (const member of entity.includes.keys()) {
    if (member.memberKind === 'property' && selectedProperties(entity.type).includes(member)) {
      loaders.push(deferredLoader(entity, member, layout, isTracked));
    }
  }
  const readStrictly: Shaper = (row, run) => {
    const tracker = isTracked ? run.tracker : undefined;
    const before = tracker?.clock ?? 0;
    const instance = read(row, tracker);
    const isFresh = instance !== null && (tracker?.entryOfKind(instance, entity.type)?.trackedAt ?? Infinity) > before;
    if (isFresh) guardNavigations(instance, entity.type, tracker);
    return instance;
  };
  if (loaders.length === 0) return (row, run) => (run.isStrict ? readStrictly(row, run) : read(row, run.tracker));
  return (row, run) => {
    const instance = (run.isStrict ? readStrictly(row, run) : read(row, run.tracker)) as object | null;
    if (instance !== null) for (const load of loaders) load(instance, row, run);
    return instance;
  };
}

function lockedShaper(entity: EntityValue, layout: RowLayout, isTracked: boolean): Shaper {
  const unlocked = { ...entity, isLocked: false };
  const shape = isSpread(entity, layout)
    ? readAgain(unlocked, layout, isTracked)
    : entityShaper(unlocked, layout, isTracked);
  return isTracked ? (row, run) => refreshing(run.tracker, () => shape(row, run)) : shape;
}

/** Adds the columns that the type's reader expects, and gives the position of the first. */
export function appendColumns(entity: EntityValue, layout: RowLayout, needsText: boolean): number {
  const { type } = entity;
  const offset = layout.width;
  for (const property of selectedProperties(type)) {
    const form = needsText ? 'text' : cellFormOf(type, property);
    const { castType } = codecFor(property);
    layout.append(property.isDeferred ? cast(sql`null`, castType) : entity.column(property), castType, form);
  }
  if (type.mappingStrategy !== 'tph' && type.derivedTypes.length > 0) layout.append(ownClassIndex(entity), 'integer');
  return offset;
}

function ownClassIndex({ type, classIndex }: EntityValue): Sql {
  if (type === type.rootType || type.concreteTypes.length === 0) return classIndex();
  const cases = type.concreteTypes.map((concrete, index) => sql`when ${indexOf(concrete)} then ${sql.lit(index)}`);
  return sql`case ${classIndex()} ${sql.join(cases, sql` `)} end`;
}

function navigationsToLoad({ type, includes }: EntityValue): Map<Navigation, Include> {
  const family = familyOf(type);
  const owned = family.flatMap((member) => member.navigations.filter(holdsParts));
  const plain: Include = { refinement: undefined, includes: new Map() };
  // After ofType(), an include may belong to a class that no row can have.
  const possible = [...includes].filter((include): include is [Navigation, Include] =>
    family.some((member) => hasNavigation(member, include[0] as Navigation)),
  );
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
  const related = relatedShaper(owner, navigation, include, layout, isTracked);
  const steps = include.refinement?.args.slice(1) ?? [];
  const isSorted = steps.some((step) => step.op.startsWith('orderBy'));
  const read = { navigation, isSorted, isWhole: steps.every((step) => /^(orderBy|thenBy)/.test(step.op)) };
  const isSet = navigation.isSet && !isTracked;
  const shape: Shaper = isSet ? (row, run) => new Set(related(row, run) as unknown[]) : related;
  const load: Loader = isTracked
    ? (entity, row, run) => {
        // The tracker connects what is read.
        const found = shape(row, run);
        if (run.tracker) finishLoad(run.tracker, entity, read, found);
      }
    : (entity, row, run) => writeIncluded(entity, navigation, shape(row, run));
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
  const isOwned = holdsParts(navigation);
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
