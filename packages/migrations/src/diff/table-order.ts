import { type ForeignKeySchema, nameKey, type TableSchema } from '@keelson/schema';

/** The tables with each principal before its dependents, and the foreign keys that a cycle forces against that order. */
export function principalsFirst(tables: readonly TableSchema[]): { order: TableSchema[]; against: ForeignKeySchema[] } {
  const byName = new Map(tables.map((table) => [nameKey(table), table]));
  const [started, done] = [new Set<TableSchema>(), new Set<TableSchema>()];
  const against: ForeignKeySchema[] = [];
  const visit = (table: TableSchema): void => {
    started.add(table);
    for (const key of table.foreignKeys) {
      const principal = byName.get(nameKey(key.principal));
      if (principal === undefined || principal === table || done.has(principal)) continue;
      if (started.has(principal)) against.push(key);
      else visit(principal);
    }
    done.add(table);
  };
  for (const table of tables) if (!started.has(table)) visit(table);
  return { order: [...done], against };
}
