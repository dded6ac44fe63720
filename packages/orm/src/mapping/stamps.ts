import { type EntityType, type Property, parseStoreType } from '@keelson/model';

/** The members of a type that Keelson writes the time to. */
export type Stamps = { readonly [Stamp in NonNullable<Property['stamp']>]?: Property };

const stamps = new WeakMap<EntityType, Stamps>();

export function stampsOf(type: EntityType): Stamps {
  let found = stamps.get(type);
  if (found === undefined) {
    found = Object.fromEntries(type.properties.flatMap((each) => (each.stamp ? [[each.stamp, each]] : [])));
    stamps.set(type, found);
  }
  return found;
}

/** The time, cut to the digits that the column keeps. With `after`, it is later than that, so that a token moves. */
export function timeFor({ precision, domainBaseType }: Property, now: number, after?: Date | null): Date {
  const digits = domainBaseType === undefined ? precision : parseStoreType(domainBaseType).modifiers[0];
  const unit = 10 ** Math.max(0, 3 - (digits ?? 3));
  const time = Math.max(now, after ? after.getTime() + unit : now);
  return new Date(time - (time % unit));
}

const MAX_LEAD = 1000;
let lastDeletion = 0;

/** A restore brings back what has the same time, so two deletes in one millisecond get different ones. */
export function deletionTime(): Date {
  const now = Date.now();
  lastDeletion = now <= lastDeletion && lastDeletion - now < MAX_LEAD ? lastDeletion + 1 : now;
  return new Date(lastDeletion);
}
