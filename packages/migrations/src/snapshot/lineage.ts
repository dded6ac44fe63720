import { MigrationError } from '../migration-error';
import { isSame } from '../operations/checksum';
import { type Fact, type Facts, factsOf, modelOf } from './facts';
import type { Snapshot } from './snapshot';
import { EMPTY_MODEL, type StoredModel } from './stored-model';

/** Two migrations, written without knowledge of each other, that touch the same thing. */
export interface BranchConflict {
  readonly earlier: string;
  readonly later: string;
  readonly subject: string;
}

/** What a folder's migrations add up to. */
export interface Lineage {
  /** Meaningless while there are conflicts. */
  readonly model: StoredModel;
  /** The migrations that no other follows: the parents of the next one. */
  readonly heads: readonly string[];
  readonly conflicts: readonly BranchConflict[];
}

type Snapshots = ReadonlyMap<string, Snapshot>;

/** What one migration changed: each fact's key, with what it became, or what it was if it is gone. */
type Changes = Map<string, Fact & { readonly isGone: boolean }>;

/** Follows the snapshots' parents. Branches that leave each other's work alone are merged, in whichever order they ran. */
export function lineageOf(snapshots: Snapshots): Lineage {
  for (const [id, { parents }] of snapshots) {
    const lost = parents.find((parent) => !snapshots.has(parent) || parent >= id);
    if (lost !== undefined) {
      throw new MigrationError(
        `Migration ${id} was written after ${lost}, whose file or snapshot is gone or no longer sorts before it. Restore it from version control.`,
      );
    }
  }
  const followed = new Set([...snapshots.values()].flatMap(({ parents }) => parents));
  const heads = [...snapshots.keys()].filter((id) => !followed.has(id)).sort();
  return { heads, ...merge(heads, snapshots) };
}

function merge(heads: readonly string[], snapshots: Snapshots): Omit<Lineage, 'heads'> {
  const [first, second] = heads;
  if (first === undefined) return { model: EMPTY_MODEL, conflicts: [] };
  if (second === undefined) return { model: snapshots.get(first) as Snapshot, conflicts: [] };

  const lines = heads.map((head) => ancestry(head, snapshots));
  const all = [...new Set(lines.flatMap((line) => [...line]))].sort();
  const shared = all.filter((id) => lines.every((line) => line.has(id)));
  const sharedHeads = shared.filter((id) => !shared.some((other) => snapshots.get(other)?.parents.includes(id)));
  const facts = factsOf(merge(sharedHeads, snapshots).model);

  const conflicts: BranchConflict[] = [];
  const taken = new Map<string, Changes>();
  for (const id of all.filter((each) => !shared.includes(each))) {
    const snapshot = snapshots.get(id) as Snapshot;
    const before = merge(snapshot.parents, snapshots).model;
    const changes = changesBetween(factsOf(before), factsOf(snapshot));
    // The first snapshot after one in format 1 records meanings that were there all along, and each branch has such a one.
    for (const [key, fact] of before.isPartial ? newlyRecorded(changes, factsOf(before)) : []) {
      if (!facts.has(key)) facts.set(key, fact);
      changes.delete(key);
    }
    const known = ancestry(id, snapshots);
    for (const [earlier, theirs] of taken) {
      const subject = known.has(earlier) ? undefined : (clash(changes, theirs) ?? clash(theirs, changes));
      if (subject !== undefined) conflicts.push({ earlier, later: id, subject });
    }
    taken.set(id, changes);
    for (const [key, fact] of changes) {
      if (fact.isGone) facts.delete(key);
      else facts.set(key, fact);
    }
  }
  const isPartial = heads.some((head) => snapshots.get(head)?.isPartial);
  return { model: { ...modelOf(facts), ...(isPartial && { isPartial }) }, conflicts };
}

/** The migration and all that it follows. */
function ancestry(id: string, snapshots: Snapshots): Set<string> {
  const found = new Set([id]);
  for (const each of found) for (const parent of snapshots.get(each)?.parents ?? []) found.add(parent);
  return found;
}

function changesBetween(before: Facts, after: Facts): Changes {
  const changes: Changes = new Map();
  for (const [key, fact] of before) if (!after.has(key)) changes.set(key, { ...fact, isGone: true });
  for (const [key, fact] of after) {
    if (!isSame(before.get(key)?.value, fact.value)) changes.set(key, { ...fact, isGone: false });
  }
  return changes;
}

function newlyRecorded(changes: Changes, before: Facts): [string, Fact][] {
  return [...changes].filter(([key, { list }]) => (list === 'meanings' || list === 'references') && !before.has(key));
}

/** The first thing that `theirs` changes and that `ours` changes too, or rests on. */
function clash(ours: Changes, theirs: Changes): string | undefined {
  for (const [key, { needs, list, table, isGone }] of ours) {
    const touched = [key, ...needs].find((each) => theirs.has(each));
    if (touched !== undefined) return theirs.get(touched)?.subject;
    // A new seed row has no value for the other branch's new required column.
    if (list !== 'rows' || isGone) continue;
    const column = [...theirs.values()].find((fact) => fact.table === table && isRequiredColumn(fact));
    if (column) return column.subject;
  }
  return undefined;
}

function isRequiredColumn({ list, value }: Fact): boolean {
  return list === 'columns' && !(value as { nullable?: boolean }).nullable;
}
