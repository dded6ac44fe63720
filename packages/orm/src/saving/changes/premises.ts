import type { OwnedValue } from '@keelson/model';
import type { Column } from '../../mapping/column';
import { propertiesWithin } from '../../mapping/materializer';
import { isAbsent, readMember } from '../../mapping/member-access';
import { losesPrincipal } from '../../tracking/state/cascade';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';

// What a write takes for granted about its row, besides its tokens. If another writer has changed that, it is a conflict.

const none: readonly never[] = [];

/**
 * The foreign keys because of which the save deletes the row or clears them. A row that has been moved to another
 * principal meanwhile must not go with the one that it had.
 */
export function presumedKeys(entry: TrackedEntity): readonly Column[] {
  if (entry.isGiven || entry.isRemoved) return none;
  const links = entry.layout.principals.filter(
    (link) =>
      !link.isIdentifying && (losesPrincipal(entry, link) || (entry.isLeaving && entry.severed?.includes(link))),
  );
  return links.length === 0 ? none : links.flatMap(({ columns }) => columns);
}

/** The optional inline values of which an update writes a part. Without the rest, that part would be no value at all. */
export function presumedValues(entry: TrackedEntity, isWritten: (column: Column) => boolean): readonly OwnedValue[] {
  if (entry.isGiven || entry.layout.optionalOwnedValues.length === 0) return none;
  return entry.layout.optionalOwnedValues.filter((owned) => {
    const columns = writableIn(entry, owned);
    return columns.some(isWritten) && !columns.every(isWritten);
  });
}

/** An inline value that comes or goes is written whole, whatever its columns are thought to hold. */
export function columnsOfReplacedValues(entry: TrackedEntity): readonly Column[] {
  if (entry.layout.optionalOwnedValues.length === 0) return none;
  return entry.layout.optionalOwnedValues.flatMap((owned) => {
    const wasAbsent = propertiesWithin(owned).every((each) => isAbsent(entry.slots[entry.layout.column(each).index]));
    return wasAbsent === isAbsent(readMember(entry.entity, owned)) ? [] : writableIn(entry, owned);
  });
}

function writableIn({ layout }: TrackedEntity, owned: OwnedValue): Column[] {
  return propertiesWithin(owned)
    .map((property) => layout.column(property))
    .filter((column) => !column.isReadOnly && !column.isKey);
}
