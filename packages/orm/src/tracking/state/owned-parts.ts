import type { RelatedSlot } from '../../mapping/slots';
import type { TrackedEntity } from './tracked-entity';

// A part is an owned value in a table of its own. It has an entry, but no life apart from its owner's.

/** The entries, then their parts at any depth. */
export function withOwnedParts(entries: Iterable<TrackedEntity>): TrackedEntity[] {
  const all = [...entries];
  for (const entry of all) {
    for (const side of entry.layout.ownedSides) for (const part of entry.relatedIn(side) ?? []) all.push(part);
  }
  return all;
}

export function ownerOf(entry: TrackedEntity): TrackedEntity | undefined {
  const { ownership } = entry.layout.type;
  return ownership && entry.principalBy(ownership);
}

/** The parts that were taken from a side, and whose rows are still to be deleted. */
export function lostPartsIn({ lostParts }: TrackedEntity, { foreignKey }: RelatedSlot): TrackedEntity[] {
  if (lostParts === undefined) return [];
  return lostParts.filter(
    (part) => part.isTracked && !part.isNew && part.layout.type.ownership === foreignKey && !ownerOf(part),
  );
}

/** A stored part whose row cannot be found: it came from outside, and its key is a shadow. */
export function isKeyless(part: TrackedEntity): boolean {
  return !part.isNew && part.identity === undefined;
}

/** Has the next save delete all that is stored for a side, and insert the parts that the owner holds. */
export function replaceParts(owner: TrackedEntity, side: RelatedSlot): void {
  if (owner.replacedOwned?.includes(side.foreignKey)) return;
  owner.mark('replacedOwned', [...(owner.replacedOwned ?? []), side.foreignKey]);
  for (const part of withOwnedParts([...(owner.relatedIn(side) ?? []), ...lostPartsIn(owner, side)])) {
    part.mark('isNew', true);
  }
}
