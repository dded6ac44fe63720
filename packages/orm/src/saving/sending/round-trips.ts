import type { Change } from '../changes/change';
import type { ChangeList } from '../changes/change-list';
import type { Command } from '../changes/command';
import type { Batch } from '../ordering/batching';

/** Well under what a JavaScript string and a Postgres parameter can hold. */
const CHARACTERS_AT_ONCE = 64_000_000;
const STATEMENTS_AT_ONCE = 1000;

/**
 * Divides batches into statements, and those into round trips. A trip ends only where the next statement needs a key
 * that it returns, or where it has grown too large.
 */
export function roundTripsOf(batches: readonly Batch[], changes: ChangeList, insertsOneByOne: boolean): Batch[][] {
  const trips: Batch[][] = [];
  let trip: Batch[] = [];
  let size = 0;
  const unanswered = new Set<Change | undefined>();
  const waits = ({ change }: Command): boolean =>
    unanswered.has(change) || (change.awaited?.some(({ principal }) => unanswered.has(changes.of(principal))) ?? false);
  for (const batch of batches) {
    const { plan } = batch;
    const isAlone = plan.action === 'insert' && (insertsOneByOne || plan.pairing === 'oneByOne');
    const parts = isAlone ? batch.commands.map((command) => [command]) : splitBySize(batch.commands, changeOfCommand);
    for (const commands of parts) {
      const isFull = size >= CHARACTERS_AT_ONCE || trip.length >= STATEMENTS_AT_ONCE;
      if (isFull || (unanswered.size > 0 && commands.some(waits))) {
        trips.push(trip);
        [trip, size] = [[], 0];
        unanswered.clear();
      }
      trip.push({ plan, commands });
      if (commands === parts.at(-1) && batch === batches.at(-1)) break;
      const returnsKey = plan.generated.some(({ isKey }) => isKey);
      for (const { change } of commands) {
        size += sizeOf(change);
        if (returnsKey) unanswered.add(change);
      }
    }
  }
  return trip.length > 0 ? [...trips, trip] : trips;
}

/** Splits rows whose text is too much for one statement. */
export function splitBySize<T>(items: readonly T[], changeOf: (item: T) => Change): (readonly T[])[] {
  const parts: (readonly T[])[] = [];
  let [from, size] = [0, 0];
  for (let at = 0; at < items.length; at++) {
    size += sizeOf(changeOf(items[at] as T));
    if (size < CHARACTERS_AT_ONCE && at < items.length - 1) continue;
    parts.push(items.slice(from, at + 1));
    [from, size] = [at + 1, 0];
  }
  return parts;
}

function sizeOf({ texts }: Change): number {
  let size = 0;
  for (const text of texts) size += text?.length ?? 0;
  return size;
}

function changeOfCommand({ change }: Command): Change {
  return change;
}
