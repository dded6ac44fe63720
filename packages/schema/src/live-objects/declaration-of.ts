import {
  type Declaration,
  type Declared,
  type Deferral,
  postgresName,
  splitAtBrackets,
  sqlClause,
  sqlTokens,
} from '@keelson/model';
import { quoteIdentifier } from '@keelson/postgres';
import { faithful } from '../catalogue/printed-sql';
import type { QualifiedName } from '../database-schema';
import { quoteName } from '../ddl/fragments';
import { withoutDefaults } from '../without-defaults';
import type { LiveObject } from './live-object';

/** As a query gives it: with Postgres's own SQL in place of some options. */
export interface RawObject extends LiveObject {
  readonly source?: string;
  /** An index of a partitioned table that only some partitions have. */
  readonly isIncomplete?: boolean;
  /** A partition's share of such an index, which can only be dropped with that. */
  readonly isAttached?: boolean;
}

/** Completes a declaration from the SQL that Postgres printed. */
export function declarationOf({
  declaration,
  on = { name: '' },
  source = '',
  isIncomplete,
  isAttached,
}: RawObject): Declaration {
  switch (declaration.declares) {
    case 'function':
    case 'procedure': {
      const { definition } = declaration;
      return {
        ...declaration,
        definition: faithful(
          sqlClause(definition.slice(sqlTokens(definition).find(({ text }) => text === '(')?.start)),
        ),
      };
    }
    case 'view':
      return { ...declaration, definition: sqlClause(declaration.definition) };
    case 'trigger':
      return trigger(declaration.name, source, on);
    case 'index':
      if (!isIncomplete && !isAttached) return index(declaration.name, source);
      return {
        declares: 'sql',
        type: 'index',
        name: declaration.name,
        create: isIncomplete ? source.replace(/ ON (?!ONLY )/, ' ON ONLY ') : source.replace(' ON ONLY ', ' ON '),
        drop: isAttached ? '' : `drop index ${quoteName({ ...on, name: declaration.name })}`,
      };
    case 'exclusion':
      return constraint(declaration.name, source, on);
    case 'identity':
      return identity(declaration, on);
    case 'sql':
      return { ...declaration, create: faithful(sqlClause(declaration.create)) };
    default:
      return declaration;
  }
}

/** The text after each of the keywords, up to the next. Postgres prints keywords in capitals, and never a bare name. */
function sections(sql: string, ...keywords: readonly string[]): Record<string, string | undefined> {
  const found: { text: string; start: number; end: number }[] = [];
  let next = 0;
  for (const token of sqlTokens(sql)) {
    const at = token.depth === 0 ? keywords.indexOf(token.text, next) : -1;
    if (at < 0) continue;
    found.push(token);
    next = at + 1;
  }
  return Object.fromEntries(found.map(({ text, end }, at) => [text, sql.slice(end, found[at + 1]?.start).trim()]));
}

const within = (text: string | undefined): string | undefined =>
  text === undefined ? undefined : splitAtBrackets(text)?.within;

function deferral(text: string | undefined): Deferral | undefined {
  return text === undefined ? undefined : text.includes('DEFERRED') ? 'deferred' : 'immediate';
}

function trigger(name: string, source: string, on: QualifiedName): Declaration {
  const parts = sections(
    source,
    'TRIGGER',
    'ON',
    'FROM',
    'NOT',
    'DEFERRABLE',
    'REFERENCING',
    'EACH',
    'WHEN',
    'EXECUTE',
  );
  if (parts.FROM !== undefined || parts.NOT !== undefined) {
    return {
      declares: 'sql',
      type: 'trigger',
      name,
      create: source,
      drop: `drop trigger ${quoteIdentifier(name)} on ${quoteName(on)}`,
    };
  }
  const [head = '', events] = [parts.TRIGGER, sqlTokens(parts.TRIGGER ?? '').slice(1)];
  const lower = (word: string): string => (word.startsWith('"') ? word : word.toLowerCase());
  return withoutDefaults({
    declares: 'trigger',
    name,
    on: head.slice(events[0]?.start).replace(/"(?:[^"]|"")*"|[A-Z]+/g, lower),
    forEach: parts.EACH === 'STATEMENT' ? 'statement' : undefined,
    referencing: parts.REFERENCING?.replace(/\s*FOR$/, ''),
    deferrable: deferral(parts.DEFERRABLE),
    when: within(parts.WHEN),
    execute: parts.EXECUTE?.replace(/^FUNCTION /, '') ?? '',
  });
}

/** The method and the elements of `btree (a, b)`. */
function methodAndElements(text = ''): [string, string] {
  const [method] = sqlTokens(text);
  return [method?.name ?? '', within(text.slice(method?.end)) ?? ''];
}

function index(name: string, source: string): Declaration {
  const [head = '', where] = splitAtWhere(source);
  const parts = sections(head, 'UNIQUE', 'USING', 'INCLUDE', 'NULLS', 'WITH');
  const [method, expressions] = methodAndElements(parts.USING);
  const options = withoutDefaults({
    unique: parts.UNIQUE !== undefined,
    method: method === 'btree' ? undefined : method,
    include: within(parts.INCLUDE),
    with: within(parts.WITH),
    where,
  });
  return {
    declares: 'index',
    name,
    expressions,
    ...options,
    ...(parts.NULLS !== undefined && { nullsDistinct: false }),
  };
}

/** A condition may hold any keyword. */
function splitAtWhere(sql: string): string[] {
  const where = sqlTokens(sql).find(({ text, depth }) => text === 'WHERE' && depth === 0);
  return where ? [sql.slice(0, where.start), sql.slice(where.end).trim()] : [sql];
}

function constraint(name: string, source: string, on: QualifiedName): Declaration {
  const parts = sections(source, 'EXCLUDE', 'USING', 'INCLUDE', 'WITH', 'WHERE', 'DEFERRABLE');
  if (parts.EXCLUDE === undefined || parts.INCLUDE !== undefined || parts.WITH !== undefined) {
    const head = (verb: string): string => `alter table ${quoteName(on)} ${verb} constraint ${quoteIdentifier(name)}`;
    return { declares: 'sql', type: 'constraint', name, create: `${head('add')} ${source}`, drop: head('drop') };
  }
  const [method, elements] = methodAndElements(parts.USING);
  const options = {
    method: method === 'gist' ? undefined : method,
    where: within(parts.WHERE),
    deferrable: deferral(parts.DEFERRABLE),
  };
  return withoutDefaults({ declares: 'exclusion', name, elements, ...options });
}

/** Without the options that Postgres would choose by itself. */
function identity(given: Declared<'identity'>, on: QualifiedName): Declaration {
  const [start, increment = 1n, min, max, cache] = [
    given.start,
    given.increment,
    given.min,
    given.max,
    given.cache,
  ].map((text) => BigInt(text ?? 0));
  const top = 2n ** ({ smallint: 15n, bigint: 63n }[given.columnType] ?? 31n) - 1n;
  const unless = <T>(value: T, usual: T): T | undefined => (value === usual ? undefined : value);
  const short = (value: bigint | undefined) =>
    value !== undefined && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return withoutDefaults({
    ...given,
    start: short(unless(start, increment > 0n ? min : max)),
    increment: short(unless(increment, 1n)),
    min: short(unless(min, increment > 0n ? 1n : -top - 1n)),
    max: short(unless(max, increment > 0n ? top : -1n)),
    cache: short(unless(cache, 1n)),
    sequenceName: unless(given.sequenceName, postgresName(on.name, [given.name], 'seq')),
  });
}
