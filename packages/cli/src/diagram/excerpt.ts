import { didYouMean } from '@keelson/model';
import { UsageError } from '../usage-error';
import type { Diagram, DiagramTable } from './diagram';

/** Which part of a model to draw. Without `around` or `schemas`, all of it. */
export interface Focus {
  /** Tables, each as `name` or `schema.name`. */
  readonly around?: readonly string[];
  /** How many relationships away from those a table may be. */
  readonly depth?: number;
  readonly schemas?: readonly string[];
}

/** The tables in focus, with the relationships among them. Given both, it is the neighbours that are in the schemas. */
export function excerpt({ tables, relationships }: Diagram, { around = [], depth = 1, schemas = [] }: Focus): Diagram {
  const schemaOf = ({ source }: DiagramTable): string => source?.schema ?? 'public';
  const spellings = (table: DiagramTable): string[] => [
    table.name,
    table.source?.name ?? table.name,
    `${schemaOf(table)}.${table.source?.name}`,
  ];
  refuseUnknown('--schema', schemas, tables.map(schemaOf), 'schema');
  refuseUnknown('--around', around, tables.flatMap(spellings), 'table');

  const namesOf = (test: (table: DiagramTable) => boolean) => new Set(tables.filter(test).map(({ name }) => name));
  const allowed = namesOf((table) => schemas.length === 0 || schemas.includes(schemaOf(table)));
  const shown =
    around.length === 0 ? allowed : namesOf((table) => spellings(table).some((name) => around.includes(name)));
  for (let step = 0, size = 0; step < depth && size < shown.size; step++) {
    size = shown.size;
    const ends = relationships.map(({ principal, dependent }) => [principal.table, dependent.table]);
    for (const name of ends.filter((pair) => pair.some((each) => shown.has(each))).flat())
      if (allowed.has(name)) shown.add(name);
  }
  return {
    tables: tables.filter(({ name }) => shown.has(name)),
    relationships: relationships.filter(
      ({ principal, dependent }) => shown.has(principal.table) && shown.has(dependent.table),
    ),
  };
}

function refuseUnknown(flag: string, given: readonly string[], known: readonly string[], what: string): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`${flag} '${unknown}' is no ${what} of the model.${didYouMean(unknown, known)}`);
}
