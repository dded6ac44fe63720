import type { DatabaseSchema, QualifiedName } from './database-schema';

/** The name in the form that schemas store: without `schema` when it is the default one. */
export function qualifiedName(name: string, schema: string | undefined): QualifiedName {
  return schema === undefined ? { name } : { name, schema };
}

/** Tells two names apart in a map, whatever characters they hold. */
export function nameKey({ name, schema }: QualifiedName): string {
  return `${schema ?? ''}\0${name}`;
}

/** Orders by code unit, since a locale would make the order depend on the machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** A copy, ordered by schema and then by name. */
export function sortedByName<T extends QualifiedName>(items: Iterable<T>): T[] {
  return [...items].sort((a, b) => compareText(nameKey(a), nameKey(b)));
}

/** The schemas that something is created in, in order. */
export function schemaNamesOf({
  enums,
  sequences,
  tables,
  objects = [],
  extensionSchemas = {},
}: DatabaseSchema): string[] {
  const named = [...enums, ...sequences, ...tables, ...objects].flatMap(({ schema }) => schema ?? []);
  const declared = objects.flatMap(({ type, name }) => (type === 'schema' ? name : []));
  return [...new Set([...named, ...declared, ...Object.values(extensionSchemas)])].sort();
}
