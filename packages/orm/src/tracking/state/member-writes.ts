import type { Member } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import { accessOf, type Fields, holderOf, writabilityOf } from '../../mapping/member-access';
import type { Undo } from './journal';
import type { Tracker } from './tracker';

/** Sets a member of an entity, such that the journal can take it back. */
export function writeMemberOf(entity: object, member: Member, value: unknown, tracker: Tracker): void {
  const holder = holderOf(entity, member);
  if (holder === undefined || member.access === undefined) return;
  const { read, write } = accessOf(member);
  const before = holder[read];
  const existed = before !== undefined || write in holder;
  try {
    holder[write] = value;
  } catch (cause) {
    if (writabilityOf(entity, member) !== 'frozen') throw cause;
    if (tracker.skipsFrozen) return;
    throw frozenError(member, cause);
  }
  if (tracker.journal.run !== 0) tracker.journal.note(unwriting(holder, member, before, existed));
}

function unwriting(holder: Fields, member: Member, before: unknown, existed: boolean): Undo {
  const { read, write } = accessOf(member);
  const written = holder[read];
  return () => {
    // What the user has set since is kept. A getter that hands out copies gives no way to tell.
    const [now, again] = [holder[read], holder[read]];
    if (!Object.is(now, written) && now === again) return;
    try {
      if (existed) holder[write] = before;
      else delete holder[write];
    } catch {
      // A setter that refuses the old value must not hide the error that the call failed with.
    }
  };
}

export function frozenError({ displayName }: Member, cause?: unknown): TrackingError {
  return new TrackingError(
    `Keelson must set ${displayName}, but the object is frozen or the member has no setter. Give it a setter or a ` +
      'backing field, or track a copy that is not frozen.',
    cause === undefined ? undefined : { cause },
  );
}
