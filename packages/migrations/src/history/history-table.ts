import { type Executor, quoteLiteral } from '@keelson/postgres';
import { doBlock, ensureSchema, type QualifiedName, quoteName } from '@keelson/schema';
import { MigrationError } from '../migration-error';
import { displayName } from '../operations/operation';
import { relation } from '../sql/catalogue-sql';
import { hasAnyOf, type KnownMigration, whoseHistorySql } from './whose-history';

const DEFAULT_NAME = '__keelson_migrations';
const HISTORY_FORMAT = 1;

/** What a database remembers of one migration. */
export interface HistoryRow {
  readonly id: string;
  /** Of the steps of `up`; while `applying`, of those that are done. */
  readonly checksum: string;
  /** Only a migration of several transactions can be seen half way. */
  readonly state: 'applied' | 'applying' | 'reverting';
  /** How many steps of the unfinished direction are done. */
  readonly stepsDone?: number;
}

/** The rows by id, in order. */
export type History = ReadonlyMap<string, HistoryRow>;

/** The table in which a database records these migrations. */
export class HistoryTable {
  /** As SQL. Once `ensureSql` has run, it leads to the right table. */
  readonly sql: string;
  readonly #name: QualifiedName;
  readonly #migrations: readonly KnownMigration[];

  constructor(migrations: readonly KnownMigration[], name: QualifiedName = { name: DEFAULT_NAME }) {
    this.#name = name;
    this.#migrations = migrations;
    this.sql = displayName(name) === DEFAULT_NAME ? DEFAULT_NAME : quoteName(name);
  }

  /** A database without the table has no rows. */
  async read(executor: Executor): Promise<History> {
    const ask = async (sql: string): Promise<unknown> => (await executor.execute(sql)).rows[0]?.[0];
    const place = await ask(this.#placeSql());
    const owner = place === 'further' ? await ask(whoseHistorySql(this.sql, this.#migrations)) : place;
    if (owner === 'unclear') throw new MigrationError(this.#unclear());
    if (owner !== 'ours') {
      const hasDefault = this.sql !== DEFAULT_NAME && (await ask(`select ${HAS_DEFAULT_TABLE}`)) === 't';
      if (hasDefault && (await ask(`select ${hasAnyOf(DEFAULT_NAME, this.#migrations)}`)) === 't') {
        throw new MigrationError(this.#leftBehind());
      }
      return new Map();
    }
    // Whole rows, so that a later format's columns give the error below and not one from Postgres.
    const { rows } = await executor.execute(`select to_jsonb(h) from ${this.sql} h`);
    const history = rows.map(([json]): HistoryRow => {
      const { id, format, checksum, state, steps_done } = JSON.parse(json as string);
      if (format === HISTORY_FORMAT) return { id, checksum, state, stepsDone: steps_done ?? undefined };
      throw new MigrationError(
        format === undefined
          ? `${this.sql} is not a history of Keelson's. Give hasMigrationsHistoryTable another name.`
          : `${this.sql} has a row in format ${format}, and this Keelson reads format ${HISTORY_FORMAT}. Upgrade Keelson.`,
      );
    });
    return new Map(history.sort((a, b) => (a.id < b.id ? -1 : 1)).map((row) => [row.id, row]));
  }

  /** Creates the table if `read` would find none. Looking first spares a role that may not create tables. */
  ensureSql(): string {
    const { schema } = this.#name;
    const raise = (message: string): string => `raise exception using message = ${quoteLiteral(message)};`;
    const further = `if place = 'further' then place := (${whoseHistorySql(this.sql, this.#migrations)}); end if;
  if place = 'unclear' then ${raise(this.#unclear())} end if;`;
    const moved = `if ${HAS_DEFAULT_TABLE} then
    if ${hasAnyOf(DEFAULT_NAME, this.#migrations)} then ${raise(this.#leftBehind())} end if;
  end if;`;
    const lines = [
      ...(schema === undefined ? [further] : []),
      `if place = 'ours' then return; end if;`,
      ...(this.sql === DEFAULT_NAME ? [] : [moved]),
      ...(schema === undefined ? [] : [`${ensureSchema(schema)};`]),
    ];
    return doBlock(`declare
  place text := (${this.#placeSql()});
begin
  ${lines.join('\n  ')}
  create table ${this.sql} (
    id text primary key,
    format integer not null,
    checksum text not null,
    state text not null,
    steps_done integer,
    applied_at timestamptz not null default now()
  );
end`);
  }

  writeSql({ id, checksum, state, stepsDone }: HistoryRow): string {
    const values = [quoteLiteral(id), HISTORY_FORMAT, quoteLiteral(checksum), quoteLiteral(state), stepsDone ?? 'null'];
    return `insert into ${this.sql} (id, format, checksum, state, steps_done)
values (${values.join(', ')})
on conflict (id) do update set checksum = excluded.checksum, state = excluded.state, steps_done = excluded.steps_done`;
  }

  deleteSql(id: string): string {
    return `delete from ${this.sql} where id = ${quoteLiteral(id)}`;
  }

  /** SQL that is true where a name leads along the search path into a schema that keeps a history of its own. */
  isAnothersSql(name: string, { mayBeOurs = true } = {}): string {
    return `exists (select from pg_class it join pg_class history using (relnamespace)
    where it.oid = to_regclass(${name}) and history.relname = ${quoteLiteral(this.#name.name)}
      and relnamespace <> quote_ident(current_schema())::regnamespace${mayBeOurs ? ` and history.oid <> ${relation(this.#name)}` : ''})`;
  }

  /** Gives no row where the name leads to no table. */
  #placeSql(): string {
    if (this.#name.schema !== undefined) return `select 'ours' where ${relation(this.#name)} is not null`;
    return `select case when relnamespace = quote_ident(current_schema())::regnamespace then 'ours'
    when has_table_privilege(oid, 'select') then 'further' end from pg_class where oid = ${relation(this.#name)}`;
  }

  #unclear(): string {
    return (
      `The default schema has no ${this.sql}, and the one further along search_path may belong to these tables or to that schema's own. ` +
      'If it is theirs, name its schema first in search_path. If the default schema is to have tables and a history of its own, migrate once with only that schema in search_path.'
    );
  }

  #leftBehind(): string {
    const ids = this.#migrations.map(({ id }) => quoteLiteral(id)).join(', ');
    const schema = this.#name.schema && `create schema if not exists ${quoteName({ name: this.#name.schema })}; `;
    return (
      `The history is to be in ${this.sql}, but these migrations are recorded in ${DEFAULT_NAME}, and would run again. Move their rows with:\n` +
      `${schema ?? ''}create table ${this.sql} (like ${DEFAULT_NAME} including all); ` +
      `with moved as (delete from ${DEFAULT_NAME} where id in (${ids}) returning *) insert into ${this.sql} select * from moved;`
    );
  }
}

const HAS_DEFAULT_TABLE = `exists (select from pg_class where relname = '${DEFAULT_NAME}'
    and relnamespace = quote_ident(current_schema())::regnamespace and has_table_privilege(oid, 'select'))`;
