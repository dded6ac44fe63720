import { DeleteBehavior, type EntityType, type TableMetadata } from '@keelson/model';
import type { Command } from '../changes/command';

/** The tables in which Postgres may delete or change rows because of a delete or purge. */
export function tablesReachedBy({ change, purged: key }: Command): Set<TableMetadata> {
  const purged = key?.dependent;
  const tables = new Set(purged && tablesOf(purged));
  const deleted = new Set([purged ?? change.entry.layout.type]);
  for (const type of deleted) {
    for (const { deleteBehavior, dependent, placements } of type.referencingForeignKeys) {
      if (placements.length === 0 || ![DeleteBehavior.Cascade, DeleteBehavior.SetNull].includes(deleteBehavior))
        continue;
      for (const table of tablesOf(dependent)) tables.add(table);
      if (deleteBehavior === DeleteBehavior.Cascade) for (const each of dependent.concreteTypes) deleted.add(each);
    }
  }
  return tables;
}

function tablesOf(type: EntityType): TableMetadata[] {
  return type.concreteTypes.flatMap(({ rowParts }) => rowParts.map(({ table }) => table));
}
