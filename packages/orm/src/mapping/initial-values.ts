import type { Construction, EntityType, Member } from '@keelson/model';
import { instantiate } from '@keelson/postgres';
import { accessOf, type Fields } from './member-access';

const samples = new WeakMap<Construction, Fields | undefined>();

/** Whether the constructor puts `null` in the member, so that an entity that was read without it has `null` too. */
export function startsAsNull(type: EntityType, member: Member): boolean {
  const construction = member.holder?.construction ?? type.construction;
  if (construction === undefined) return false;
  if (!samples.has(construction)) samples.set(construction, sampleOf(construction));
  const sample = samples.get(construction);
  // In doubt, a null clears nothing.
  return sample === undefined || sample[accessOf(member).read] === null;
}

function sampleOf(construction: Construction): Fields | undefined {
  try {
    return instantiate(construction, () => undefined) as Fields;
  } catch {
    return undefined;
  }
}
