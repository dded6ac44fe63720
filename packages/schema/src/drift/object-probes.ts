import { type SqlObject, sqlTokens } from '@keelson/model';
import type { QualifiedName, TableSchema } from '../database-schema';
import { quoteName } from '../ddl/fragments';
import { isRoutine } from '../objects/kinds';
import type { Normalizer } from './normalizer';

/** Statements that make a temporary copy of an object, and a query for how Postgres prints that. */
interface Probe {
  readonly setUp: readonly string[];
  readonly read: string;
}

const COPY = 'pg_temp.__keelson_probe';

/** The SQL with `name` in place of the name that follows the first of these keywords. */
function renamed(sql: string, after: RegExp, name: string): string {
  const tokens = sqlTokens(sql);
  let first = tokens.findIndex((token) => !token.text.startsWith('"') && after.test(token.name)) + 1;
  if (/^only$/i.test(tokens[first]?.text ?? '')) first++;
  const last = tokens[first + 1]?.text === '.' ? first + 2 : first;
  return `${sql.slice(0, tokens[first]?.start)}${name}${sql.slice(tokens[last]?.end)}`;
}

/** The copy of a table has its name, since conditions may use that. */
function copyOf({ name }: QualifiedName): string {
  return quoteName({ name, schema: 'pg_temp' });
}

const isCopy = (column: string): string =>
  `${column} in (select oid from pg_class where relnamespace = pg_my_temp_schema())`;

/** `context` has the columns of the object's table as SQL, how that is partitioned, or the base type of its domain. */
function probeOf(object: SqlObject, context: ProbeContext): Probe | undefined {
  const { type, create, on = object } = object;
  const table = (rest = ''): string => `create table ${copyOf(on)} (${context.columns}) ${rest}`;
  const onTable = (after: RegExp, read: string): Probe => ({
    setUp: [table(), renamed(create, after, copyOf(on))],
    read,
  });
  switch (type) {
    case 'function':
    case 'procedure':
      return {
        setUp: ['set local check_function_bodies = off', renamed(create, /^(?:function|procedure)$/, copyOf(object))],
        read: 'select pg_get_functiondef(oid) from pg_proc where pronamespace = pg_my_temp_schema()',
      };
    case 'view':
    case 'materialized view': {
      const plain = create.replace(/\swith\s+(?:no\s+)?data\s*$/i, '');
      const query = plain.slice(sqlTokens(plain).find(({ name, depth }) => name === 'as' && depth === 0)?.start);
      return {
        setUp: [type === 'view' ? renamed(create, /^view$/, COPY) : `create view ${COPY} ${query}`],
        read: `select concat(pg_get_viewdef(oid), array(select regexp_replace(regexp_replace(o, '=on$', '=true'), '=off$', '=false') from unnest(reloptions) o order by o))
          from pg_class where oid = '${COPY}'::regclass`,
      };
    }
    case 'trigger': {
      const probe = onTable(/^on$/, `select pg_get_triggerdef(oid) from pg_trigger where ${isCopy('tgrelid')}`);
      return context.isView
        ? { ...probe, setUp: [`create view ${copyOf(on)} as select ${context.nulls}`, ...probe.setUp.slice(1)] }
        : probe;
    }
    case 'policy':
      return onTable(
        /^on$/,
        `select (polcmd, polpermissive, array(select unnest(polroles) order by 1), pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid))::text
        from pg_policy where ${isCopy('polrelid')}`,
      );
    case 'index':
      return onTable(/^on$/, `select pg_get_indexdef(indexrelid) from pg_index where ${isCopy('indrelid')}`);
    case 'constraint':
      // A temporary table cannot reference a lasting one.
      if (sqlTokens(create).some(({ text }) => /^references$/i.test(text))) return undefined;
      return onTable(
        /^table$/,
        `select pg_get_constraintdef(oid) from pg_constraint where contype <> 'n' and ${isCopy('conrelid')}`,
      );
    case 'partition':
      return {
        setUp: [
          table(`partition by ${context.partitionBy}`),
          `create table ${COPY} partition of ${copyOf(on)} ${object.partition?.bounds}`,
        ],
        read: `select pg_get_expr(relpartbound, oid) from pg_class where oid = '${COPY}'::regclass`,
      };
    case 'domain':
    case 'domain rule':
    case 'domain check':
      return {
        setUp: [
          ...(type === 'domain' ? [] : [renamed(context.domain ?? '', /^domain$/, COPY)]),
          renamed(create, /^domain$/, COPY),
        ],
        read: `select (typbasetype, typtypmod, typcollation, pg_get_expr(typdefaultbin, 0), array(
          select pg_get_constraintdef(oid) from pg_constraint where contypid = t.oid))::text from pg_type t where oid = '${COPY}'::regtype`,
      };
    default:
      return undefined;
  }
}

/** What a temporary copy of an object needs to know of its owner. */
export interface ProbeContext {
  readonly columns?: string;
  /** A null of each column's name and type. */
  readonly nulls?: string;
  readonly isView?: boolean;
  readonly partitionBy?: TableSchema['partitionBy'];
  /** The statement that creates the domain. */
  readonly domain?: string;
}

export function canProbe(object: SqlObject): boolean {
  const isSeveral =
    !isRoutine(object) && !object.partition && sqlTokens(object.create).some(({ text }) => text === ';');
  return !isSeveral && probeOf(object, {}) !== undefined;
}

/** How Postgres prints the object, or `undefined` if it does not accept its SQL. Nothing that exists is changed or locked against writers. */
export function printedByPostgres(
  object: SqlObject,
  context: ProbeContext,
  normalizer: Normalizer,
): Promise<string | undefined> {
  const { setUp = [], read = '' } = probeOf(object, context) ?? {};
  return normalizer.rolledBack(async (executor) => {
    for (const statement of setUp) await executor.execute(statement);
    return (await executor.execute(read)).rows[0]?.[0] ?? undefined;
  });
}
