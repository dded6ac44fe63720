import type { EntityMember, Property } from '@keelson/model';
import type { Column } from '../mapping/column';
import type { EntityInput } from '../mapping/entity-input';
import { layoutOf } from '../mapping/entity-layout';
import { holdsParts } from '../mapping/entity-types';
import { type Fields, isAbsent, readMember } from '../mapping/member-access';
import { instantiateOwnedValues } from '../mapping/plain-input';
import { instanceOf } from '../mapping/snapshotter';
import { newEntry } from '../tracking/detection/new-entries';
import { detectChangesOf } from '../tracking/detection/reconcile';
import { writeMemberOf } from '../tracking/state/member-writes';
import { restoreValues } from '../tracking/state/restore-values';
import { snapshotsOf } from '../tracking/state/snapshots';
import type { InspectedEntity } from './inspected-entity';
import { copyParts, overwriteStoredParts, type PartValues, partsFrom, withParts } from './part-values';
import { setOriginal } from './property-entry';

/** The three rows that an entity has: as it is, as it was read, and as the database holds it now. */
export type ValueSource = 'current' | 'original' | { readonly snapshots: unknown[]; readonly parts: PartValues };

/** The stored members of an entity as one row: its current values, its original ones, or the database's. */
export class PropertyValues<T extends object = object> {
  readonly #inspected: InspectedEntity;
  readonly #source: ValueSource;

  /** @internal */
  constructor(inspected: InspectedEntity, source: ValueSource) {
    this.#inspected = inspected;
    this.#source = source;
  }

  /** The value of a member, of a shadow, or of a path such as `office.street`. */
  get<K extends keyof T & string>(name: K): T[K];
  /** As for a member, where the class does not declare the name. */
  get(name: string): unknown;
  get(name: string): unknown {
    const { type, entity } = this.#inspected;
    const members = [...type.properties, ...type.ownedValues, ...type.navigations.filter(holdsParts)];
    const member = this.#inspected.pick(members, 'stored member', name);
    if (member.memberKind !== 'property')
      return readMember(this.#source === 'current' ? entity : this.toObject(), member);
    const column = layoutOf(type).column(member);
    if (this.#source === 'current') return column.get(entity, this.#inspected.entry?.slots ?? []);
    return column.valueFrom(this.#snapshots()[column.index]);
  }

  /**
   * Copies in another row, an instance, or the members of a plain object that are not `undefined`. Owned values are
   * replaced, and navigations are left alone.
   */
  setValues(values: PropertyValues<T> | T | EntityInput<T>): void {
    this.#inspected.services.tracker.journal.atomically(() => this.#setValues(values));
  }

  #setValues(values: PropertyValues<T> | T | EntityInput<T>): void {
    const { type, entity, services } = this.#inspected;
    const { columns } = layoutOf(type);
    if (values instanceof PropertyValues) {
      const parts = this.#source === 'current' ? values.#parts() : [];
      this.#write(columns, values.#snapshots());
      if (this.#source === 'original' && typeof values.#source === 'object')
        overwriteStoredParts(this.#inspected.entry);
      for (const [member, value] of parts) writeMemberOf(entity, member, partsFrom(member, value), services.tracker);
      return;
    }
    const isInstance = type.class !== undefined && values instanceof type.class;
    const given: EntityMember[] = isInstance
      ? [...type.members.values()].filter((member) => member.access !== undefined)
      : Object.keys(values)
          .map((name) => this.#inspected.pick([...type.members.values()], 'member', name))
          .filter(({ name }) => (values as Fields)[name] !== undefined);
    const valueFor = (member: EntityMember): unknown =>
      isInstance ? readMember(values, member) : (values as Fields)[member.name];
    const stored = given.filter(
      (member) =>
        member.memberKind === 'owned' ||
        (member.memberKind === 'property' && !isKept(columns, member, valueFor(member))),
    );
    const isCurrent = this.#source === 'current';
    const target = isCurrent ? this.#inspected.entry : newEntry(services.tracker, this.toObject(), type);
    const write = (member: EntityMember, value: unknown): void =>
      writeMemberOf(target?.entity ?? entity, member, value, services.tracker);
    for (const member of stored) {
      if (member.memberKind === 'property' && target) target.set(target.layout.column(member), valueFor(member));
      else write(member, valueFor(member));
    }
    instantiateOwnedValues(type, target?.entity ?? entity, write);
    for (const member of isCurrent ? given.filter(holdsParts) : []) write(member, partsFrom(member, valueFor(member)));
    if (isCurrent || target === undefined) return;
    const written = columns.filter(({ property }) =>
      stored.some(({ path }) => `${property.path}.`.startsWith(`${path}.`)),
    );
    this.#write(written, snapshotsOf(target));
  }

  /** A new instance with these values. It is not tracked, and has no navigations. */
  toObject(): T {
    return withParts(instanceOf(layoutOf(this.#inspected.type), this.#snapshots()), this.#parts()) as T;
  }

  #parts(): PartValues {
    if (typeof this.#source === 'object') return this.#source.parts;
    const entry = this.#inspected.require('Reading these values');
    if (entry.layout.ownedSides.length > 0) detectChangesOf(entry);
    return copyParts(entry, entry.isNew ? 'current' : this.#source);
  }

  #snapshots(): unknown[] {
    if (typeof this.#source === 'object') return this.#source.snapshots;
    const entry = this.#inspected.require('Reading these values');
    return this.#source === 'current' || entry.isNew ? snapshotsOf(entry) : entry.slots;
  }

  #write(columns: readonly Column[], snapshots: unknown[]): void {
    const source = this.#source;
    if (source === 'current') {
      const entry = this.#inspected.require('setValues()');
      const unread = ({ property, index }: Column): boolean => property.isDeferred && snapshots[index] === undefined;
      restoreValues(
        entry,
        columns.map((column) => (unread(column) ? entry.slots : snapshots)[column.index]),
      );
    } else if (source === 'original')
      for (const column of columns) setOriginal(this.#inspected, column, snapshots[column.index]);
    else for (const { index } of columns) source.snapshots[index] = snapshots[index];
  }
}

/** An object that lacks a key, a generated value or a deferred member says nothing about it. */
function isKept(columns: readonly Column[], property: Property, value: unknown): boolean {
  if (property.isDeferred || !isAbsent(value)) return value === undefined;
  if (property.stamp === 'createdAt' || property.stamp === 'updatedAt') return true;
  return property.valueGenerated === 'onAddOrUpdate' || columns.some((c) => c.property === property && c.isKey);
}
