import { didYouMean } from '@keelson/model';
import { type Catalogue, nameKey, type QualifiedName } from '@keelson/schema';
import { UsageError } from '../usage-error';

/** Which tables and views to take: those in any of the schemas, and those named. Without either, all. */
export interface Filters {
  readonly schemas?: readonly string[];
  /** Each is `name`, in any schema, or `schema.name`. */
  readonly tables?: readonly string[];
}

/** The part of the catalogue that the filters ask for, with the enums and sequences that it needs. */
export function select(catalogue: Catalogue, { schemas = [], tables = [] }: Filters): Catalogue {
  if (schemas.length + tables.length === 0) return catalogue;
  const { schema, views, defaultSchema = '' } = catalogue;
  const schemaOf = (object: { readonly schema?: string }) => object.schema ?? defaultSchema;
  const spellings = (table: QualifiedName) => [table.name, `${schemaOf(table)}.${table.name}`];

  const relations = [...schema.tables, ...views];
  refuseUnknown('--schema', schemas, relations.map(schemaOf), 'is no schema with tables or views');
  refuseUnknown('--table', tables, relations.flatMap(spellings), 'is no table or view');

  const inSchemas = (object: { readonly schema?: string }) => schemas.includes(schemaOf(object));
  const isChosen = (table: QualifiedName) => inSchemas(table) || spellings(table).some((name) => tables.includes(name));
  const uses = catalogue.uses.filter((use) => isChosen(use.table));
  const used = new Set(uses.map((use) => nameKey(use.object)));
  const isNeeded = (object: QualifiedName) => inSchemas(object) || used.has(nameKey(object));

  return {
    ...catalogue,
    schema: {
      extensions: schema.extensions,
      enums: schema.enums.filter(isNeeded),
      sequences: schema.sequences.filter(isNeeded),
      tables: schema.tables.filter(isChosen),
    },
    views: views.filter(isChosen),
    partitionedTables: catalogue.partitionedTables.filter(isChosen),
    uses,
    unexpressed: catalogue.unexpressed.filter((item) =>
      item.table === undefined ? inSchemas(item) : isChosen({ name: item.table, schema: item.schema }),
    ),
  };
}

function refuseUnknown(flag: string, given: readonly string[], known: readonly string[], fault: string): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`${flag} '${unknown}' ${fault}.${didYouMean(unknown, known)}`);
}
