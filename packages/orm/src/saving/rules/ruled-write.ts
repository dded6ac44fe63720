import type { OperationOptions } from '@keelson/postgres';
import {
  type DeletionChange,
  followCascades,
  hasSoftDependents,
  type Transition,
  transitionsOf,
} from '../../query/write-rules/soft-cascade';
import type { ContextServices } from '../../services/context-services';
import { Change } from '../changes/change';
import { ChangeList } from '../changes/change-list';
import { writeChanges } from '../sending/write-changes';
import { FilterChecks, textsAfter } from './filter-checks';

/** The write of a save whose model has soft deletes or enforced filters. */
export class RuledWrite {
  readonly #checks: FilterChecks;
  /** Soft deletes go first, since each may free a unique value. */
  readonly #softDeletes = new ChangeList();
  readonly #others = new ChangeList();
  readonly #cascades: readonly Transition[];

  constructor(
    private readonly services: ContextServices,
    { all }: ChangeList,
  ) {
    this.#checks = new FilterChecks(services, all);
    const replaced = new Set(all.map(({ replaces }) => replaces));
    const deletions: DeletionChange[] = [];
    for (const change of all) {
      const isSoft = change.kind === 'delete' && change.entry.keepsRow && !replaced.has(change);
      if (isSoft) this.#softDeletes.add(asUpdate(change));
      else this.#others.add(change);
      if (isSoft || change.kind === 'update') deletions.push(...deletionIn(change));
    }
    this.#cascades = transitionsOf(deletions).filter(({ type }) => hasSoftDependents(type));
  }

  get needsTransaction(): boolean {
    const hasBoth = this.#softDeletes.all.length > 0 && this.#others.all.length > 0;
    return hasBoth || !this.#checks.isEmpty || this.#cascades.length > 0;
  }

  async write(options: OperationOptions | undefined): Promise<void> {
    await this.#checks.before(options);
    for (const changes of [this.#softDeletes, this.#others]) {
      if (changes.all.length > 0) await writeChanges(this.services, changes, options);
    }
    await this.#checks.after(options);
    // Last, so that a child that this save moves to another parent is spared.
    for (const cascade of this.#cascades) await followCascades(this.services, cascade, options);
  }
}

/** It writes the times alone, whatever else has been done to the entity. */
function asUpdate({ entry, texts, expected }: Change): Change {
  return Object.assign(new Change(entry, 'update'), { texts, expected, replacedOwned: undefined });
}

function deletionIn(change: Change): DeletionChange[] {
  const { layout, slots } = change.entry;
  const column = layout.stamps.deletedAt && layout.column(layout.stamps.deletedAt);
  const text = column && change.texts[column.index];
  if (column === undefined || text === undefined) return [];
  const key = textsAfter(change, layout.primaryKey.columns);
  const after = text === null ? null : (column.decode(text) as Date);
  return [{ type: layout.type, key, before: column.textFrom(slots[column.index]), after }];
}
