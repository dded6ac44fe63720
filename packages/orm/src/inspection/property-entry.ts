import type { Property } from '@keelson/model';
import { TrackingError } from '../errors/tracking-error';
import type { Column } from '../mapping/column';
import { layoutOf } from '../mapping/entity-layout';
import { writeMember } from '../mapping/member-access';
import { detectChangesOf } from '../tracking/detection/reconcile';
import { isModified } from '../tracking/state/modifications';
import type { InspectedEntity } from './inspected-entity';

/** One stored member of one entity. This is also the way to a shadow member. */
export class PropertyEntry<V = unknown> {
  readonly #inspected: InspectedEntity;
  readonly #column: Column;

  /** @internal */
  constructor(inspected: InspectedEntity, property: Property) {
    this.#inspected = inspected;
    this.#column = layoutOf(inspected.type).column(property);
  }

  /** The member in the model. */
  get metadata(): Property {
    return this.#column.property;
  }

  /** The value that the entity has now. */
  get currentValue(): V {
    const slots = this.metadata.access ? [] : this.#inspected.require(this.metadata.displayName).slots;
    return this.#column.get(this.#inspected.entity, slots) as V;
  }

  set currentValue(value: V) {
    if (this.metadata.access) writeMember(this.#inspected.entity, this.metadata, value);
    else this.#inspected.require(this.metadata.displayName).set(this.#column, value);
  }

  /** The value that was last read or saved. A concurrency token's is what the next save expects to find. */
  get originalValue(): V {
    const { entry } = this.#inspected;
    if (entry === undefined || entry.isNew) return this.currentValue;
    return this.#column.valueFrom(entry.slots[this.#column.index]) as V;
  }

  set originalValue(value: V) {
    setOriginal(this.#inspected, this.#column, this.#column.snapshotOf(value));
  }

  /** Whether the next save updates the column. `true` has it written anyway; `false` puts the original value back. */
  get isModified(): boolean {
    const { entry } = this.#inspected;
    if (entry === undefined) return false;
    if (entry.layout.principals.some((link) => link.columns.includes(this.#column))) {
      detectChangesOf(entry);
    }
    return isModified(entry, this.#column);
  }

  set isModified(value: boolean) {
    const column = this.#column;
    const entry = this.#inspected.require(`${this.metadata.displayName}.isModified`);
    if (entry.isNew) return;
    if (value && (column.isKey || column.isReadOnly)) {
      const what = column.isKey ? 'part of a key' : 'computed by the database';
      throw new TrackingError(`${this.metadata.displayName} is ${what}, so a save cannot write it.`);
    }
    const forced = new Set(entry.forced);
    if (value) forced.add(column);
    else forced.delete(column);
    if (!value && !entry.isAsStored(column)) entry.set(column, this.originalValue);
    entry.mark('forced', forced.size > 0 ? forced : undefined);
  }
}

/** Says what is stored in a column. What only the database writes has no other value, so the entity gets it too. */
export function setOriginal(inspected: InspectedEntity, column: Column, snapshot: unknown): void {
  const entry = inspected.require(`The original value of ${column.property.displayName}`);
  if (entry.isNew) return;
  const snapshots: unknown[] = [];
  snapshots[column.index] = snapshot;
  if (column.isKey) {
    if (column.matches(column.valueFrom(entry.slots[column.index]), snapshots)) return;
    throw new TrackingError(
      `${column.property.displayName} is part of a key, so its original value cannot be changed.`,
    );
  }
  const isUntouched = entry.isAsStored(column);
  entry.putSlot(column.index, snapshot);
  // A token from a form has lost its microseconds.
  if (column.isLossy && column.findsRow) entry.mark('isGiven', true);
  if (column.isReadOnly || (column.property.valueGenerated === 'onAddOrUpdate' && isUntouched)) {
    entry.set(column, column.valueFrom(snapshot));
  }
}
