import { types } from 'node:util';
import { type Property, parseStoreType } from '@keelson/model';
import { type Cell, type CellForm, type Codec, codecFor, microsecondsOf } from '@keelson/postgres';
import { isAbsent, readMember } from './member-access';

/**
 * How a stored value is remembered, so that a change in place shows: as itself when it cannot change, as a `Date`'s
 * milliseconds, or as the column's text, which costs nothing to take from a row and keeps a timestamp's microseconds.
 */
export type SnapshotForm = 'value' | 'time' | 'text';

/** One property of one entity type: where its values are, and how they are compared. */
export class Column {
  readonly codec: Codec;
  readonly form: SnapshotForm;
  /** What its cell may arrive as. A number will do where the codec would only turn the text into that. */
  readonly cellForm: CellForm;
  /** The database alone gives it a value. */
  readonly isReadOnly: boolean;
  /** An insert leaves it to the database when it is unset. */
  readonly hasStoreDefault: boolean;
  /** Keelson, or a function of the user's, fills it when it is unset. */
  readonly isGeneratedHere: boolean;
  readonly hasSentinel: boolean;
  /** What a null cell gives. Queries select null in place of a deferred column, so there it means "not read". */
  readonly nullValue: null | undefined;

  constructor(
    readonly property: Property,
    /** Its place among the properties, which is also the slot of its snapshot. */
    readonly index: number,
    /** The slot of a shadow's current value, or -1. */
    readonly shadowSlot: number,
    readonly isKey: boolean,
    readonly isForeignKey: boolean,
  ) {
    this.codec = codecFor(property);
    this.nullValue = property.isDeferred ? undefined : property.emptyValue;
    this.form = this.#chooseForm();
    this.cellForm = this.#chooseCellForm();
    this.isReadOnly = property.isSystemColumn || property.computedColumnSql !== undefined;
    this.isGeneratedHere = property.generator !== undefined || property.valueGenerator !== undefined;
    this.hasSentinel = property.sentinel !== undefined;
    this.hasStoreDefault =
      (property.valueGenerated !== 'never' && !this.isGeneratedHere) ||
      property.defaultValue !== undefined ||
      property.defaultValueSql !== undefined;
  }

  /** Whether statements find their row by it, so that its text must stay as Postgres sent it. */
  get findsRow(): boolean {
    return this.isKey || this.property.isConcurrencyToken;
  }

  /** Whether its value may say less than the stored text does: microseconds, or a JSON null. */
  get isLossy(): boolean {
    return this.form !== 'value';
  }

  get(entity: object, slots: readonly unknown[]): unknown {
    return this.shadowSlot < 0 ? readMember(entity, this.property) : slots[this.shadowSlot];
  }

  decode(cell: Cell): unknown {
    if (typeof cell === 'number') return this.cellForm === 'instant' ? new Date(cell) : cell;
    return cell === null ? this.nullValue : this.codec.decode(cell);
  }

  /** The snapshot of a value. Give its text where that is known. */
  snapshotOf(value: unknown, text?: string | null): unknown {
    if (this.form === 'value' || isAbsent(value)) return value;
    if (this.form === 'time') return types.isDate(value) ? value.getTime() : Number.NaN;
    return text ?? this.codec.encodeOperand(value);
  }

  /** A value of its own for a snapshot. */
  valueFrom(snapshot: unknown): unknown {
    if (this.form === 'value') return snapshot;
    if (isAbsent(snapshot)) return snapshot === null ? this.property.emptyValue : this.nullValue;
    return this.form === 'time' ? new Date(snapshot as number) : this.codec.decode(snapshot as string);
  }

  textFrom(snapshot: unknown): string | null {
    if (isAbsent(snapshot)) return null;
    return this.form === 'text' ? (snapshot as string) : this.codec.encodeOperand(this.valueFrom(snapshot));
  }

  /** Whether the value is the one in `snapshots`. */
  matches(value: unknown, snapshots: unknown[]): boolean {
    const snapshot = snapshots[this.index];
    if (value === null && snapshot === undefined && this.property.isDeferred) return false;
    if (isAbsent(value) || isAbsent(snapshot)) return isAbsent(value) && isAbsent(snapshot);
    if (this.form === 'value') return value === snapshot || Object.is(value, snapshot);
    if (this.form === 'time') return types.isDate(value) && value.getTime() === snapshot;
    try {
      return this.#matchesText(value, snapshot as string, snapshots);
    } catch {
      // A value that cannot be stored is a change; validation says what is wrong with it.
      return false;
    }
  }

  #matchesText(value: unknown, stored: string, snapshots: unknown[]): boolean {
    const text = this.codec.encodeOperand(value);
    if (text === stored) return true;
    // Postgres spells JSON, arrays and times in its own way, and a converter may give new text each time.
    const original = this.codec.decode(stored);
    if (original === value || isSameToTheMillisecond(value, original)) return true;
    if (this.codec.encodeOperand(original) !== text) return false;
    if (!this.findsRow && !this.isForeignKey) snapshots[this.index] = text;
    return true;
  }

  #chooseForm(): SnapshotForm {
    const { converter, json, valueType } = this.property;
    if (converter !== undefined || json !== undefined || valueType.isArray) return 'text';
    if (valueType.kind === 'timestamp') return this.findsRow || this.isForeignKey ? 'text' : 'time';
    return this.codec.isMutable ? 'text' : 'value';
  }

  #chooseCellForm(): CellForm {
    const { kind, allowedValues } = this.property.valueType;
    const { name } = parseStoreType(this.codec.castType);
    if (this.form === 'time') return name === 'timestamptz' ? 'instant' : 'text';
    const isPlainInteger = this.form === 'value' && kind === 'integer' && allowedValues === undefined;
    return isPlainInteger && ['int2', 'int4', 'int8'].includes(name) ? 'integer' : 'text';
  }
}

/** A Date that was not read from the column knows nothing of microseconds, so it does not differ by them. */
function isSameToTheMillisecond(value: unknown, original: unknown): boolean {
  if (!types.isDate(value) || !types.isDate(original)) return false;
  return value.getTime() === original.getTime() && microsecondsOf(value) === undefined;
}
