import type { Column } from '../../mapping/column';
import { isAbsent } from '../../mapping/member-access';
import type { PrincipalSlot } from '../../mapping/slots';
import type { TrackedEntity } from '../state/tracked-entity';

/** Gives the foreign key the principal's key. Parts that the database has yet to generate are emptied. */
export function copyKey(entry: TrackedEntity, link: PrincipalSlot, principal: TrackedEntity): void {
  const { columns } = principal.layout.keySlot(link.key);
  const identity = entry.identityIn(link);
  // Another spelling of the same key stays as it is.
  const isNamed = identity !== undefined && entry.tracker.identities.find(link.key, identity) === principal;
  for (let at = 0; at < columns.length && !isNamed; at++) {
    const column = link.columns[at] as Column;
    const value = principal.get(columns[at] as Column);
    const current = entry.get(column);
    if (!isAbsent(value)) {
      if (value !== current) entry.set(column, column.valueFrom(column.snapshotOf(value)));
    } else if (!isAbsent(current) && !isShared(entry, link, column)) entry.set(column, column.property.emptyValue);
  }
  entry.seeKey(link);
}

/** The columns to set to null when an optional relationship ends. A part that another one needs, such as a tenant, stays. */
export function clearableColumns(entry: TrackedEntity, link: PrincipalSlot): Column[] {
  const optional = link.columns.filter((column) => !column.property.isRequired);
  const own = optional.filter((column) => !isShared(entry, link, column));
  return own.length > 0 ? own : optional;
}

/** Whether ending the relationship can be stored, as a null foreign key. */
export function isOptional(link: PrincipalSlot): boolean {
  return !link.foreignKey.isRequired && link.columns.some((column) => !column.property.isRequired);
}

function isShared(entry: TrackedEntity, link: PrincipalSlot, column: Column): boolean {
  return entry.layout.principals.some((other) => other !== link && other.columns.includes(column));
}
