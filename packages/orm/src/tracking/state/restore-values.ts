import type { OwnedValue } from '@keelson/model';
import { instantiate } from '@keelson/postgres';
import { TrackingError } from '../../errors/tracking-error';
import type { Column } from '../../mapping/column';
import { propertiesWithin } from '../../mapping/materializer';
import { isAbsent, readMember } from '../../mapping/member-access';
import type { TrackedEntity } from './tracked-entity';

/** Gives the entity the values that `snapshots` remember. Members that already have them are not touched. */
export function restoreValues(entry: TrackedEntity, snapshots: unknown[]): void {
  const { layout, entity } = entry;
  const isSame = (column: Column): boolean => column.matches(entry.get(column), snapshots);
  const valueFor = (column: Column): unknown => column.valueFrom(snapshots[column.index]);
  const columnsOf = (owned: OwnedValue): Column[] => propertiesWithin(owned).map((each) => layout.column(each));
  const build = (owned: OwnedValue): unknown => {
    if (!owned.isRequired && columnsOf(owned).every(({ index }) => isAbsent(snapshots[index]))) return owned.emptyValue;
    const values = new Map<string, unknown>();
    for (const member of owned.members.values()) {
      if (member.memberKind === 'owned') values.set(member.name, build(member));
      else if (member.memberKind === 'property') values.set(member.name, valueFor(layout.column(member)));
    }
    const instance = instantiate(owned.construction, (name) => values.get(name)) as Record<string, unknown>;
    for (const [name, value] of values) {
      const access = owned.members.get(name)?.access;
      if (access && !owned.construction.parameters?.includes(name)) instance[access.materialize] = value;
    }
    return instance;
  };
  // An owned value is replaced whole, since it may be immutable, or shared with another owner.
  for (const owned of layout.type.ownedValues) {
    if (owned.holder !== undefined || columnsOf(owned).every(isSame)) continue;
    const related = [...layout.type.navigations].filter(({ holder }) => holder !== undefined);
    const held = related.map((navigation) => readMember(entity, navigation));
    entry.write(owned, build(owned));
    related.forEach((navigation, at) => {
      entry.write(navigation, held[at]);
    });
  }
  for (const column of layout.columns) if (!isSame(column)) setOrExplain(entry, column, valueFor(column));
}

/** A member that only its constructor sets has no way to take another value. */
function setOrExplain(entry: TrackedEntity, column: Column, value: unknown): void {
  try {
    entry.set(column, value);
  } catch (cause) {
    throw new TrackingError(
      `${column.property.displayName} could not be given its stored value. Give it a setter that accepts it or a ` +
        'backing field, or read the entity in a new context.',
      { cause },
    );
  }
}
