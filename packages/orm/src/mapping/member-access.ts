import { types } from 'node:util';
import type { Member, MemberAccess } from '@keelson/model';
import { placeOf } from './unloaded-navigations';

/** An entity or owned value, seen as its JavaScript properties. */
export type Fields = Record<string, unknown>;

/** Whether there is no value. A member may say so with either `null` or `undefined`. */
export function isAbsent(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

/** The object that has the member: the entity, or the inline owned value, where that is present. */
export function holderOf(entity: object, member: Member): Fields | undefined {
  const holder = ownHolderOf(entity, member);
  return holder && placeOf(holder, member);
}

/** The same, also where `strictLoading` keeps the member's value elsewhere. */
export function ownHolderOf(entity: object, member: Member): Fields | undefined {
  if (member.holder === undefined) return entity as Fields;
  return (readMember(entity, member.holder) ?? undefined) as Fields | undefined;
}

/** The member's value: `undefined` for a shadow, and within an owned value that is absent. */
export function readMember(entity: object, member: Member): unknown {
  return member.access === undefined ? undefined : holderOf(entity, member)?.[member.access.read];
}

/** Sets the member. A shadow, or a member of an owned value that is absent, has nowhere to be set. */
export function writeMember(entity: object, member: Member, value: unknown): void {
  const holder = holderOf(entity, member);
  if (holder !== undefined && member.access !== undefined) holder[member.access.write] = value;
}

/** The access of a member that is known not to be a shadow. */
export function accessOf(member: Member): MemberAccess {
  return member.access as MemberAccess;
}

/** What an assignment to the member would do: store the value, run the user's code, or throw. */
export function writabilityOf(entity: object, member: Member): 'field' | 'setter' | 'frozen' {
  const holder = holderOf(entity, member);
  if (holder === undefined || member.access === undefined) return 'field';
  if (types.isProxy(holder)) return 'setter';
  for (let object: object | null = holder; object !== null; object = Object.getPrototypeOf(object)) {
    const descriptor = Object.getOwnPropertyDescriptor(object, member.access.write);
    if (descriptor === undefined) continue;
    if (descriptor.set) return 'setter';
    if (!descriptor.writable) return 'frozen';
    if (object === holder) return 'field';
    break;
  }
  return Object.isExtensible(holder) ? 'field' : 'frozen';
}
