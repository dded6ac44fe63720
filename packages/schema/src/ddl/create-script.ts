import type { SqlObject } from '@keelson/model';
import type { DatabaseSchema } from '../database-schema';
import { schemaNamesOf } from '../names';
import { CreationQueue } from '../objects/creation-queue';
import { isRoutine, isUniqueness, shapesTable } from '../objects/kinds';
import { ObjectGraph } from '../objects/object-graph';
import { setDefault } from './column';
import { createComments } from './comment';
import { addConstraint, checkDefinition, foreignKeyDefinition } from './constraints';
import { createEnum } from './enum';
import { ensureExtension, ensureSchema, withoutBodyChecks } from './prerequisites';
import { insertRows } from './seed-rows';
import { createSequence } from './sequence';
import { catchUpSequences } from './sequence-catch-up';
import { createTable } from './table';
import { createIndex } from './table-index';

/** The SQL that builds the schema in an empty database. It has no transaction statements. */
export function createScript(schema: DatabaseSchema): string {
  const { extensions, extensionSchemas, enums, sequences, tables, objects = [] } = schema;
  const graph = new ObjectGraph(schema);
  const queue = new CreationQueue(graph, [...tables, ...objects]);
  const create = (taken: readonly SqlObject[]): string[] => taken.map((object) => object.create);
  const plans = queue.takeTables();
  const rowRules = tables.flatMap(({ columns, checks }) => [
    ...columns.map(({ defaultSql }) => defaultSql),
    ...checks.map(({ sql }) => sql),
  ]);

  const statements = [
    ...schemaNamesOf(schema).map(ensureSchema),
    ...extensions.map((name) => ensureExtension(name, extensionSchemas?.[name])),
    ...enums.map(createEnum),
    ...sequences.map(createSequence),
    ...plans.flatMap(({ objects, table }) => [...create(objects), createTable(table), ...createComments(table)]),
    ...create([...queue.takeAll(shapesTable), ...queue.take(graph.namedIn(...rowRules))]),
    ...plans.flatMap(({ table, lateDefaults, lateChecks }) => [
      ...lateDefaults.map(({ name, defaultSql }) => setDefault(table, name, defaultSql)),
      ...lateChecks.map((check) => addConstraint(table, checkDefinition(check))),
    ]),
    ...tables.flatMap((table) => insertRows(table, table.rows)),
    ...tables.flatMap(catchUpSequences),
    ...tables.flatMap((table) =>
      table.indexes.flatMap((index) => [...create(queue.takeForIndex(index)), createIndex(table, index)]),
    ),
    ...create(queue.takeAll(isUniqueness)),
    // Foreign keys come late, so that neither cycles nor the order of seed rows matter.
    ...tables.flatMap((table) => table.foreignKeys.map((key) => addConstraint(table, foreignKeyDefinition(key)))),
    ...create(queue.takeAll()),
  ];
  const all = objects.some(isRoutine) ? withoutBodyChecks(statements) : statements;
  return all.map((statement) => `${statement};\n`).join('\n');
}
