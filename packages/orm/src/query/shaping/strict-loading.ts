import type { EntityType } from '@keelson/model';
import { isAbsent, ownHolderOf, readMember } from '../../mapping/member-access';
import { guardUnloaded } from '../../mapping/unloaded-navigations';
import type { Tracker } from '../../tracking/state/tracker';
import { QueryError } from '../errors/query-error';
import type { Navigation } from '../expressions/nodes';

/** Guards the navigations of an entity that has just been made from its row. Those that are then loaded are freed. */
export function guardNavigations(entity: object, declared: EntityType, tracker: Tracker | undefined): void {
  const type = declared.concreteTypes.find((each) => each.class === entity.constructor) ?? declared;
  for (const navigation of [...type.navigations, ...type.skipNavigations]) {
    const holder = navigation.access && ownHolderOf(entity, navigation);
    const isCollection = navigation.memberKind === 'skipNavigation' || navigation.isCollection;
    if (!holder || navigation.foreignKey.isOwnership) continue;
    if (!isCollection && (readMember(entity, navigation) || leadsNowhere(entity, navigation, tracker))) continue;
    guardUnloaded(holder, navigation, isCollection, () => notLoaded(navigation));
  }
}

function leadsNowhere(entity: object, navigation: Navigation, tracker: Tracker | undefined): boolean {
  if (navigation.memberKind !== 'navigation' || !navigation.isOnDependent) return false;
  return navigation.foreignKey.properties.some((part) =>
    tracker ? isAbsent(tracker.currentValue(entity, part)) : part.access && isAbsent(readMember(entity, part)),
  );
}

function notLoaded({ displayName, path }: Navigation): QueryError {
  return new QueryError(
    'notLoaded',
    `${displayName} was not loaded, and strictLoading is on. Add include('${path}') to the query, or call load().`,
  );
}
