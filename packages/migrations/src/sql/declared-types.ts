import { parseStoreType, type SqlObject, sqlTokens } from '@keelson/model';
import type { EnumSchema } from '@keelson/schema';
import { namesIn } from './sql-text';

/** The enum that a column's type names, as a single value or as an array. */
export function enumOf(type: string, enums: readonly EnumSchema[]): EnumSchema | undefined {
  return namedBy(type, enums);
}

/** The type that holds the values of a declared domain. Any other type is given as it is. */
export function baseTypeOf(type: string, objects: readonly SqlObject[]): string {
  const domains = objects.filter((object) => object.type === 'domain');
  const domain = parseStoreType(type).isArray ? undefined : namedBy(type, domains);
  const as = domain && sqlTokens(domain.create).find(({ text }) => text.toLowerCase() === 'as');
  if (!domain || !as) return type;
  return baseTypeOf(
    domain.create.slice(as.end).trim(),
    domains.filter((other) => other !== domain),
  );
}

function namedBy<T extends { name: string; schema?: string }>(type: string, types: readonly T[]): T | undefined {
  if (types.length === 0) return undefined;
  const [first, , second] = namesIn(parseStoreType(type).element);
  const [schema, name] = second === undefined ? [undefined, first] : [first, second];
  return types.find((each) => each.name === name && each.schema === schema);
}
