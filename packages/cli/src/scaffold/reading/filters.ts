import { didYouMean } from '@keelson/model';
import type { Catalogue, QualifiedName } from '@keelson/schema';
import { UsageError } from '../../usage-error';

/** Which tables and views to take: those in any of the schemas, and those named. Without either, all. */
export interface Filters {
  readonly schemas?: readonly string[];
  /** Each is `name`, in any schema, or `schema.name`. */
  readonly tables?: readonly string[];
  /** As `tables`, and `*` stands for any text. What they match is left out, whatever else asks for it. */
  readonly excluded?: readonly string[];
}

export interface Wishes {
  /** Whether a table or view is asked for. */
  readonly hasTable: (table: QualifiedName) => boolean;
  /** Whether anything else is asked for, by its name and the schema that it is in, though no table may need it. */
  readonly hasObject: (object: QualifiedName) => boolean;
  readonly isExcluded: (object: QualifiedName) => boolean;
}

/** Refuses a filter that matches nothing. `others` are the objects besides tables and views that can be excluded. */
export function wishesOf(
  catalogue: Catalogue,
  others: readonly QualifiedName[],
  { schemas = [], tables = [], excluded = [] }: Filters,
): Wishes {
  const schemaOf = (object: QualifiedName) => object.schema ?? catalogue.defaultSchema ?? '';
  const spellings = (object: QualifiedName) => [object.name, `${schemaOf(object)}.${object.name}`];
  const relations = [...catalogue.schema.tables, ...catalogue.views];
  const known = [...relations, ...others].flatMap(spellings);
  refuseUnknown('--schema', schemas, relations.map(schemaOf), 'is no schema with tables or views');
  refuseUnknown('--table', tables, relations.flatMap(spellings), 'is no table or view');
  const idle = excluded.filter((text) => !known.some((name) => patternOf(text).test(name)));
  refuseUnknown('--exclude', idle, known, 'matches nothing');

  const patterns = excluded.map(patternOf);
  const isExcluded = (object: QualifiedName) =>
    spellings(object).some((name) => patterns.some((pattern) => pattern.test(name)));
  const isWithin = (object: QualifiedName) =>
    schemas.length + tables.length === 0 || schemas.includes(schemaOf(object));
  return {
    hasTable: (table) =>
      !isExcluded(table) && (isWithin(table) || spellings(table).some((name) => tables.includes(name))),
    hasObject: (object) => !isExcluded(object) && isWithin(object),
    isExcluded,
  };
}

function patternOf(text: string): RegExp {
  const parts = text.split('*').map((part) => part.replace(/[$()+.?[\\\]^{|}]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's');
}

function refuseUnknown(flag: string, given: readonly string[], known: readonly string[], fault: string): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`${flag} '${unknown}' ${fault}.${didYouMean(unknown, known)}`);
}
