import { type EntityType, type ForeignKeyMetadata, groupBy, type KeyMetadata } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import { viewOf } from '../../inspection/entity-entry';
import type { Column } from '../../mapping/column';
import type { PrincipalSlot } from '../../mapping/slots';
import {
  describeEnforced,
  type Enforcement,
  enforcementOf,
  isEnforced,
} from '../../query/write-rules/enforced-filters';
import { findOutsider } from '../../query/write-rules/find-outsider';
import type { RowTexts } from '../../query/write-rules/keyed-rows';
import { outsideError, pointsOutsideError } from '../../query/write-rules/refusals';
import { needsLivePrincipal } from '../../query/write-rules/soft-cascade';
import type { ContextServices } from '../../services/context-services';
import { ownerOf } from '../../tracking/state/owned-parts';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { Change } from '../changes/change';
import { ConcurrencyError } from '../errors';

/** A row that must be inside its enforced filters, and the error if it is not. */
interface Check {
  readonly type: EntityType;
  readonly key: KeyMetadata;
  readonly texts: () => RowTexts;
  readonly locks: boolean;
  readonly isLive?: boolean;
  readonly error: () => Error;
}

/** Holds the changes of one write to the enforced filters, and keeps them from deleted parents. It needs a transaction around them. */
export class FilterChecks {
  /** Whether the rows that are written must be found again, by their keys. */
  needsKeys = false;
  readonly #before: Check[] = [];
  readonly #after: Check[] = [];
  readonly #enforcements = new Map<EntityType, Enforcement>();
  #formerOwners: Map<TrackedEntity, TrackedEntity> | undefined;

  constructor(
    private readonly services: ContextServices,
    changes: readonly Change[],
  ) {
    for (const change of changes) {
      this.#checkStoredRow(change);
      for (const link of change.entry.layout.principals) this.#checkPrincipal(change, link);
      if (change.kind !== 'delete' && this.#mayLeave(change)) this.#checkResult(change);
    }
  }

  get isEmpty(): boolean {
    return this.#before.length + this.#after.length === 0;
  }

  /** What is to be written is inside, and stays so, and so is what it will point at. */
  before(options: OperationOptions | undefined): Promise<void> {
    return this.#run(this.#before, options);
  }

  /** What was written is inside. */
  after(options: OperationOptions | undefined): Promise<void> {
    return this.#run(this.#after, options);
  }

  async #run(checks: readonly Check[], options: OperationOptions | undefined): Promise<void> {
    for (const [type, ofType] of groupBy(checks, (check) => check.type)) {
      for (const [key, ofKey] of groupBy(ofType, (check) => check.key)) {
        for (const [isLive, same] of groupBy(ofKey, (check) => check.isLive === true)) {
          const rows = same.map(({ texts }) => texts());
          const wanted = { type, key: key.properties, rows, isLive, locks: same.some(({ locks }) => locks) };
          const failed = same[await findOutsider(this.services, wanted, options)];
          if (failed) throw failed.error();
        }
      }
    }
  }

  /** A change to an owned value is one to its owner. */
  #checkStoredRow({ entry: changed }: Change): void {
    let entry: TrackedEntity | undefined = changed;
    while (entry?.layout.type.ownership) entry = ownerOf(entry) ?? this.#formerOwnerOf(entry);
    if (entry === undefined || entry.isNew || !isEnforced(entry.layout.type)) return;
    const { type, primaryKey } = entry.layout;
    this.#requireStored(entry, type, primaryKey.key, primaryKey.columns);
  }

  #checkPrincipal(change: Change, link: PrincipalSlot): void {
    const { entry, kind, texts } = change;
    const { foreignKey, columns, key } = link;
    if (foreignKey.isOwnership || !(isEnforced(foreignKey.principal) || needsLivePrincipal(foreignKey))) return;
    if (kind === 'delete') {
      // A link has no filter of its own: it is its two ends'.
      if (entry.layout.type.class === undefined) this.#requireStored(entry, foreignKey.principal, key, columns);
    } else if (!entry.principalIn(link)?.isNew && columns.some(({ index }) => texts[index] !== undefined)) {
      this.#requirePrincipal(change, foreignKey, textsAfter(change, columns));
    }
  }

  #requirePrincipal(change: Change, foreignKey: ForeignKeyMetadata, texts: RowTexts): void {
    const { entity, layout } = change.entry;
    const { principal: type, principalKey: key } = foreignKey;
    const { deletedAt } = layout.stamps;
    const isLive =
      !!deletedAt && needsLivePrincipal(foreignKey) && textsAfter(change, [layout.column(deletedAt)])[0] === null;
    if (texts.includes(null) || !(isLive || isEnforced(type))) return;
    // One write may hold both a row and the one that it points at, or may restore that one.
    const checks = isLive || type.rootType === foreignKey.dependent.rootType ? this.#after : this.#before;
    checks.push({
      type,
      key,
      texts: () => texts,
      locks: false,
      isLive,
      error: () => pointsOutsideError(foreignKey, entity),
    });
  }

  #requireStored(entry: TrackedEntity, type: EntityType, key: KeyMetadata, columns: readonly Column[]): void {
    const message =
      `A ${type.name} is gone, or is outside ${describeEnforced(type)}, so nothing was saved. ` +
      'Detach the entry at fault, and save again.';
    this.#before.push({
      type,
      key,
      texts: () => columns.map((column) => column.textFrom(entry.slots[column.index])),
      locks: true,
      error: () => new ConcurrencyError(message, [viewOf(this.services, entry, true)]),
    });
  }

  /** Most rows can be judged here: they get the one value that the filter allows, or it reads nothing that they write. */
  #mayLeave({ entry: { layout }, kind, texts }: Change): boolean {
    if (!isEnforced(layout.type)) return false;
    const enforcement = this.#enforcements.get(layout.type) ?? enforcementOf(this.services, layout.type);
    this.#enforcements.set(layout.type, enforcement);
    const { pinned, isOnlyPinned, reads } = enforcement;
    if (!isOnlyPinned) {
      return (
        kind === 'insert' || layout.columns.some(({ index, property }) => texts[index] !== undefined && reads(property))
      );
    }
    return [...pinned].some(([property, value]) => {
      const { index, codec } = layout.column(property);
      return texts[index] === undefined ? kind === 'insert' : texts[index] !== codec.encodeOperand(value);
    });
  }

  #checkResult(change: Change): void {
    const { layout, entity } = change.entry;
    const { type, primaryKey } = layout;
    const texts = (): RowTexts => textsAfter(change, primaryKey.columns);
    this.needsKeys = true;
    this.#after.push({ type, key: primaryKey.key, texts, locks: false, error: () => outsideError(type, entity) });
  }

  #formerOwnerOf(part: TrackedEntity): TrackedEntity | undefined {
    this.#formerOwners ??= new Map(
      this.services.tracker.entries.flatMap((owner) => (owner.lostParts ?? []).map((lost) => [lost, owner] as const)),
    );
    return this.#formerOwners.get(part);
  }
}

/** What the columns hold once the change is written. One that is left to the database is null until then. */
export function textsAfter({ entry, kind, texts }: Change, columns: readonly Column[]): RowTexts {
  return columns.map((column) => {
    const text = texts[column.index];
    return text !== undefined ? text : kind === 'insert' ? null : column.textFrom(entry.slots[column.index]);
  });
}
