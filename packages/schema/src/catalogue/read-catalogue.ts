import type { Executor } from '@keelson/postgres';
import type { EnumSchema, QualifiedName, SequenceSchema, TableSchema } from '../database-schema';
import { sortedByName } from '../names';
import type { Catalogue, ColumnType, DomainSchema, Use, ViewSchema } from './catalogue';
import { COLUMN_TYPES, DOMAINS, ENUMS, EXTENSIONS, SEQUENCES, UNWRAPPED, USES } from './object-queries';
import { PRETTY, parsePrinted, type Spelling } from './printed-sql';
import { RELATIONS } from './scope';
import { PARTITIONED_TABLES, TABLES, VIEWS } from './table-queries';

/** Reads the structure of a live database, on Postgres 14 or later. It needs no privilege and changes nothing. */
export async function readCatalogue(executor: Executor, spelling: Spelling = PRETTY): Promise<Catalogue> {
  async function read<T>(query: string): Promise<T[]> {
    const { rows } = await executor.execute(
      `with recursive ${RELATIONS}, ${UNWRAPPED} select json_strip_nulls(value) from (${query}) found(value)`,
      [],
      { intent: 'read' },
    );
    return rows.flatMap(([json]) => (json ? [parsePrinted<T>(json, spelling)] : []));
  }

  const extensions = sortedByName(await read<QualifiedName>(EXTENSIONS));
  const placed = extensions.flatMap(({ name, schema }) => (schema === undefined ? [] : [[name, schema]]));
  return {
    schema: {
      extensions: extensions.map(({ name }) => name).sort(),
      ...(placed.length > 0 && { extensionSchemas: Object.fromEntries(placed) }),
      enums: sortedByName(await read<EnumSchema>(ENUMS)),
      sequences: sortedByName(await read<SequenceSchema>(SEQUENCES)),
      tables: sortedByName(await read<TableSchema>(TABLES)),
    },
    defaultSchema: (await read<string>('select to_json(current_schema())'))[0],
    views: sortedByName(await read<ViewSchema>(VIEWS)),
    partitionedTables: sortedByName(await read<QualifiedName>(PARTITIONED_TABLES)),
    domains: sortedByName(await read<DomainSchema>(DOMAINS)),
    columnTypes: new Map(await read<[string, ColumnType]>(COLUMN_TYPES)),
    uses: await read<Use>(USES),
  };
}
