import { copyOf, isEmptyItems } from '../../mapping/collection-values';
import type { Column } from '../../mapping/column';
import { type Identity, joinIdentities } from '../../mapping/key-identity';
import { isAbsent, readMember } from '../../mapping/member-access';
import type { PrincipalSlot, RelatedSlot } from '../../mapping/slots';
import { swapInstance } from '../linking/swap-instance';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Discovery } from './discovery';

/**
 * Where a navigation has lost a stored entity and gained an untracked one with its key, as when it is given a request's
 * body, the copy takes the entity's place: its row is updated, and keeps what the copy does not mention.
 * Gives the entry that each such copy has from now on.
 */
export function adoptCopies(
  side: RelatedSlot,
  lost: readonly TrackedEntity[],
  held: ReadonlySet<TrackedEntity>,
  newcomers: ReadonlySet<TrackedEntity>,
  discovery: Discovery,
): Map<TrackedEntity, TrackedEntity> {
  const stored = lost.filter((entry) => !entry.isNew && !entry.isRemoved);
  const adopted = new Map<TrackedEntity, TrackedEntity>();
  if (stored.length === 0) return adopted;
  const isKeyless = side.isCollection && side.foreignKey.isOwnership && hasShadowKey(stored[0] as TrackedEntity, side);
  const originalOf = isKeyless ? matchByValues(stored, held, newcomers) : matchByKey(stored, side);
  for (const copy of newcomers) {
    const original = originalOf(copy);
    if (original?.layout !== copy.layout || needsDefaults(copy)) continue;
    keepUnsaid(copy, original, copy.layout.principalSlot(side.foreignKey), discovery);
    discovery.withdraw(copy, original);
    swapInstance(original, copy.entity);
    adopted.set(copy, original);
  }
  return adopted;
}

type Matcher = (copy: TrackedEntity) => TrackedEntity | undefined;

function hasShadowKey({ layout }: TrackedEntity, { foreignKey }: RelatedSlot): boolean {
  return layout.primaryKey.columns.some(
    ({ shadowSlot, property }) => shadowSlot >= 0 && !foreignKey.properties.includes(property),
  );
}

function matchByKey(stored: readonly TrackedEntity[], side: RelatedSlot): Matcher {
  const originals = new Map(stored.map((entry) => [entry.identity, entry]));
  return (copy) => {
    const identity = keyOfCopy(copy, copy.layout.principalSlot(side.foreignKey), stored[0] as TrackedEntity);
    const original = identity === undefined ? undefined : originals.get(identity);
    originals.delete(identity);
    return original;
  };
}

/** Rows are read in the order of their insertion, so only the copies that keep that order can keep their rows. */
function matchByValues(
  stored: readonly TrackedEntity[],
  held: ReadonlySet<TrackedEntity>,
  newcomers: ReadonlySet<TrackedEntity>,
): Matcher {
  const candidates = stored.toSorted((a, b) => a.trackedAt - b.trackedAt);
  const originals = new Map<TrackedEntity, TrackedEntity | undefined>();
  let next = 0;
  for (const item of held) {
    const isCopy = newcomers.has(item);
    const isPassed = ({ slots, trackedAt }: TrackedEntity): boolean =>
      isCopy
        ? !item.layout.columns.every(
            (column) => column.shadowSlot >= 0 || column.isKey || column.matches(item.get(column), slots),
          )
        : item.isNew || trackedAt < item.trackedAt;
    while (next < candidates.length && isPassed(candidates[next] as TrackedEntity)) next++;
    if (isCopy) originals.set(item, candidates[next++]);
  }
  return (copy) => originals.get(copy);
}

/** What the navigation says of the key may be left out. Only an owned value may leave out all of it. */
function keyOfCopy(copy: TrackedEntity, link: PrincipalSlot, sibling: TrackedEntity): Identity {
  const { columns, identifiers } = copy.layout.primaryKey;
  if (!link.foreignKey.isOwnership && columns.every((column) => isAbsent(copy.get(column)))) return undefined;
  return joinIdentities(columns.length, (at) => {
    const column = columns[at] as Column;
    return identifiers[at]?.(
      link.columns.includes(column) ? sibling.get(sibling.layout.column(column.property)) : copy.get(column),
    );
  });
}

/** A new owned value starts afresh, so one that leaves a member to the database needs a new row. */
function needsDefaults(copy: TrackedEntity): boolean {
  const isLeft = (column: Column): boolean =>
    column.hasStoreDefault && !column.isReadOnly && column.shadowSlot < 0 && copy.get(column) === undefined;
  return copy.layout.type.ownership !== undefined && copy.layout.columns.some(isLeft);
}

function keepUnsaid(copy: TrackedEntity, original: TrackedEntity, held: PrincipalSlot, discovery: Discovery): void {
  const { columns, principals, dependents, skips, type } = copy.layout;
  const isWhole = type.ownership !== undefined;
  for (const column of columns) {
    const isKept =
      column.isKey ||
      column.isReadOnly ||
      (!isWhole && (column.hasStoreDefault || column.isGeneratedHere || column.isForeignKey));
    const isUnsaid = held.columns.includes(column) || (isKept && copy.get(column) === undefined);
    if (column.shadowSlot < 0 && isUnsaid && copy.get(column) !== original.get(column))
      copy.set(column, original.get(column));
  }
  for (const link of isWhole ? [held] : principals) {
    const reference = link.foreignKey.toPrincipal;
    if (!reference?.access || !isAbsent(readMember(copy.entity, reference))) continue;
    if (link !== held && discovery.isSaid(copy, reference)) original.putSlot(link.seenNullAt, false);
    else copy.write(reference, readMember(original.entity, reference));
  }
  for (const { navigation } of isWhole ? [] : [...dependents, ...skips]) {
    if (navigation === undefined || discovery.isSaid(copy, navigation)) continue;
    const [given, known] = [readMember(copy.entity, navigation), readMember(original.entity, navigation)];
    const isEmpty = isAbsent(given) || isEmptyItems(given);
    if (isEmpty && !isAbsent(known)) copy.write(navigation, copyOf(known));
  }
}
