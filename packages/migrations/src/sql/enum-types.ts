import { parseStoreType } from '@keelson/model';
import type { EnumSchema } from '@keelson/schema';
import { namesIn } from './sql-text';

/** The enum that a column's type names, as a single value or as an array. */
export function enumOf(type: string, enums: readonly EnumSchema[]): EnumSchema | undefined {
  if (enums.length === 0) return undefined;
  const [first, , second] = namesIn(parseStoreType(type).element);
  const [schema, name] = second === undefined ? [undefined, first] : [first, second];
  return enums.find((each) => each.name === name && each.schema === schema);
}
