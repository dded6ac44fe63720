import type { DatabaseSchema } from '../database-schema';
import { createComments } from './comment';
import { addConstraint, foreignKeyDefinition } from './constraints';
import { createEnum } from './enum';
import { ensureExtension, ensureSchema } from './prerequisites';
import { insertRows } from './seed-rows';
import { createSequence } from './sequence';
import { catchUpSequences } from './sequence-catch-up';
import { createTable } from './table';
import { createIndex } from './table-index';

/** The SQL that builds the schema in an empty database. It has no transaction statements. */
export function createScript(schema: DatabaseSchema): string {
  const { extensions, enums, sequences, tables } = schema;
  const schemaNames = new Set([...enums, ...sequences, ...tables].flatMap((object) => object.schema ?? []));
  const statements = [
    ...[...schemaNames].sort().map(ensureSchema),
    ...extensions.map(ensureExtension),
    ...enums.map(createEnum),
    ...sequences.map(createSequence),
    ...tables.flatMap((table) => [createTable(table), ...createComments(table)]),
    ...tables.flatMap((table) => insertRows(table, table.rows)),
    ...tables.flatMap(catchUpSequences),
    ...tables.flatMap((table) => table.indexes.map((index) => createIndex(table, index))),
    // Foreign keys come last, so that neither cycles nor the order of seed rows matter.
    ...tables.flatMap((table) => table.foreignKeys.map((key) => addConstraint(table, foreignKeyDefinition(key)))),
  ];
  return statements.map((statement) => `${statement};\n`).join('\n');
}
