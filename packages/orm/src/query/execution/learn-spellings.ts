import type { KeyMetadata } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import { layoutOf } from '../../mapping/entity-layout';
import { positionsOf } from '../../mapping/entity-reader';
import type { ContextServices } from '../../services/context-services';
import { adoptWaiting } from '../../tracking/linking/connect-stored';
import { identityReader } from '../../tracking/loading/tracking-reader';
import type { Doubt } from '../../tracking/state/key-spellings';
import type { Tracker } from '../../tracking/state/tracker';
import { readStoredRows } from './stored-rows';

/** Whether a tracked key might be another spelling of one that is tracked or about to be read. */
export function hasDoubtfulKeys({ spellings, identities }: Tracker): boolean {
  return spellings.doubts.size > 0 && [...spellings.doubts.keys()].some((key) => identities.hasAny(key));
}

/** Asks Postgres which rows the doubtful keys find, and connects the entities that turn out to be related. */
export async function learnSpellings(services: ContextServices, options?: OperationOptions): Promise<void> {
  const { spellings, identities } = services.tracker;
  for (const [key, doubts] of [...spellings.doubts]) {
    if (!identities.hasAny(key)) continue;
    const asked = [...doubts];
    await learn(
      services,
      key,
      asked.filter(({ entry }) => entry.isTracked),
      options,
    );
    for (const doubt of asked) doubts.delete(doubt);
    if (doubts.size === 0 && spellings.doubts.get(key) === doubts) spellings.doubts.delete(key);
  }
}

async function learn(
  services: ContextServices,
  key: KeyMetadata,
  doubts: readonly Doubt[],
  options?: OperationOptions,
): Promise<void> {
  const { spellings, identities } = services.tracker;
  const type = key.declaringType;
  const texts = new Map(
    doubts.map(({ entry, columns }) => [
      entry.identityIn(columns),
      columns.columns.map((column) => column.textFrom(column.snapshotOf(entry.get(column)))),
    ]),
  );
  if (texts.size === 0) return;
  const lookup = { type, by: key.properties, keys: [...texts.values()] };
  const found = await readStoredRows(services, lookup, { signal: options?.signal, timeout: options?.timeout });
  const identify = identityReader(layoutOf(type).keySlot(key), positionsOf(type, 0));
  [...texts.keys()].forEach((spelling, at) => {
    const [row] = found[at] ?? [];
    if (row === undefined) return;
    spellings.learn(key, spelling, identify(row));
    const principal = identities.find(key, spelling);
    if (principal !== undefined) adoptWaiting(principal, principal.layout.keySlot(key), false);
  });
}
