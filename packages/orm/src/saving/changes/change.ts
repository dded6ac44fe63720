import type { OwnedValue } from '@keelson/model';
import type { Column } from '../../mapping/column';
import type { PrincipalSlot } from '../../mapping/slots';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { ChangeList } from './change-list';
import type { Command } from './command';

export type Text = string | null;

const none: readonly never[] = [];

/** A foreign key that takes its value from an entity that the same save inserts. */
export interface AwaitedKey {
  readonly link: PrincipalSlot;
  readonly principal: TrackedEntity;
  readonly columns: readonly Column[];
}

/** A value that the save gives the entity. */
interface Result {
  readonly column: Column;
  value: unknown;
}

/**
 * What one save does with one entity, fixed when the save starts. Until it has succeeded the entity and its entry are
 * left alone, so a failure has nothing to undo and later edits are kept for the next save.
 */
export class Change {
  /** For each column, the text to write. `undefined` where nothing is written, until the database returns a value. */
  readonly texts: (Text | undefined)[];
  /** For each column, the entity's value, which is then replaced by its snapshot. */
  readonly snapshots: unknown[];
  /** For keys and concurrency tokens, the text that finds the stored row. */
  expected: readonly (Text | undefined)[] = none;
  /** Foreign keys that are checked as tokens are. */
  presumedKeys: readonly Column[] = none;
  /** Inline values that the row must still have. */
  presumedValues: readonly OwnedValue[] = none;
  results: Result[] = [];
  awaited: AwaitedKey[] | undefined = undefined;
  /** The delete that this insert takes the place of, as both have one key. */
  replaces: Change | undefined = undefined;
  /** Its key was drawn only to save round trips, so its insert has to confirm it. */
  reliesOnDrawnKey = false;
  commands: readonly Command[] = none;
  readonly forced: TrackedEntity['forced'];
  readonly replacedOwned: TrackedEntity['replacedOwned'];

  constructor(
    readonly entry: TrackedEntity,
    readonly kind: 'insert' | 'update' | 'delete',
  ) {
    const { layout, entity, slots } = entry;
    this.texts = new Array<Text | undefined>(layout.columns.length);
    this.snapshots = layout.readValues(entity, slots);
    this.forced = entry.forced;
    this.replacedOwned = entry.replacedOwned;
  }

  /** Notes a value that came from the database. */
  receive(column: Column, text: Text): void {
    this.texts[column.index] = text;
    this.setResult(column, column.decode(text));
  }

  resultFor(column: Column): Result | undefined {
    for (const result of this.results) if (result.column === column) return result;
    return undefined;
  }

  setResult(column: Column, value: unknown): void {
    const earlier = this.resultFor(column);
    if (earlier) earlier.value = value;
    else this.results.push({ column, value });
  }

  /** Fills the foreign keys whose principals have their keys by now. */
  resolveAwaited(changes: ChangeList): void {
    for (const { link, principal, columns } of this.awaited ?? none) {
      const source = changes.of(principal) as Change;
      const key = principal.layout.keySlot(link.key).columns;
      for (const column of columns) {
        const text = source.texts[(key[link.columns.indexOf(column)] as Column).index];
        if (text !== undefined && text !== null) this.receive(column, text);
      }
    }
  }
}
