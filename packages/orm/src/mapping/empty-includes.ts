import type { EntityMember } from '@keelson/model';
import { isEmptyItems } from './collection-values';
import { isAbsent, ownHolderOf, writeMember } from './member-access';
import { unguard } from './unloaded-navigations';

/** On an untracked entity, nothing else tells a navigation that was read and is empty from one that was not read. */
const emptyIncludes = new WeakMap<object, readonly EntityMember[]>();

/** Gives an untracked entity what a query found for one of its navigations. */
export function writeIncluded(entity: object, navigation: EntityMember, value: unknown): void {
  unguard(ownHolderOf(entity, navigation) ?? {}, navigation);
  writeMember(entity, navigation, value ?? navigation.emptyValue);
  if (isEmpty(value)) {
    emptyIncludes.set(entity, [...(emptyIncludes.get(entity) ?? []), navigation]);
  }
}

export function wasIncludedEmpty(entity: object, navigation: EntityMember): boolean {
  return emptyIncludes.get(entity)?.includes(navigation) ?? false;
}

/** Whether the value of a navigation leads to nothing. */
export function isEmpty(value: unknown): boolean {
  return isAbsent(value) || isEmptyItems(value);
}
