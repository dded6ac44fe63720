import type { EntityType } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import { ValidationError } from '../../errors/validation-error';
import { guardedForeignKeys, isEnforced } from '../../query/write-rules/enforced-filters';
import type { ContextServices } from '../../services/context-services';
import type { Change } from '../changes/change';
import { ChangeList } from '../changes/change-list';
import { FilterChecks } from '../rules/filter-checks';
import { writeChanges } from '../sending/write-changes';
import type { Chunk } from './chunk';
import { atRow, sendChunk } from './send-chunk';

/** Whether rows of the type must be held to enforced filters: their own, or those of what they point at. */
export function isGuarded({ concreteTypes }: EntityType): boolean {
  return concreteTypes.some((type) => isEnforced(type) || guardedForeignKeys(type).length > 0);
}

/** Stores a chunk between the checks of its rows. Where only the database can judge them, their keys must come back. */
export async function sendGuardedChunk(
  services: ContextServices,
  chunk: Chunk,
  changes: readonly Change[],
  options: OperationOptions,
): Promise<number> {
  const checks = new FilterChecks(services, changes);
  const sendWithKeys = async (): Promise<number> => {
    const list = new ChangeList();
    for (const change of changes) list.add(change);
    await writeChanges(services, list, options);
    return changes.length;
  };
  try {
    await checks.before(options);
    const count = await (checks.needsKeys ? sendWithKeys() : sendChunk(services, chunk, options));
    await checks.after(options);
    return count;
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    throw atRow(error, chunk.start + changes.findIndex(({ entry }) => entry.entity === error.failures[0]?.entity));
  }
}
