import type { Operation } from '../operations/operation';
import { namesMadeBy } from '../sql/made-names';
import { factsOf } from './facts';
import { EMPTY_MODEL, type StoredModel } from './stored-model';

/** The names of what a migration's steps may have made beyond the model in its snapshot, and which is therefore no drift. */
export function handMadeNames(steps: readonly Operation[], snapshot: StoredModel = EMPTY_MODEL): string[] {
  const named = [...factsOf(snapshot).values()].filter(({ list }) => list !== 'rows');
  const modelled = new Set(named.map(({ value }) => (value as { name?: string }).name));
  return namesMadeBy(steps).filter((name) => !modelled.has(name));
}
