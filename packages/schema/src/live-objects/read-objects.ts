import type { Executor } from '@keelson/postgres';
import { PRETTY, parsePrinted, type Spelling } from '../catalogue/printed-sql';
import { RELATIONS } from '../catalogue/scope';
import { compareText, nameKey } from '../names';
import { COMMENTS, commentObject, type LiveComment } from './comments';
import { databaseQueries } from './database-queries';
import { declarationOf, type RawObject } from './declaration-of';
import { DEPENDENCIES, type Dependency, ENTRIES, resolveDependencies } from './dependencies';
import { LEFT_OUT } from './left-out-query';
import type { CatalogueEntry, LeftOut, LiveObject, LiveObjects } from './live-object';
import { type LivePartition, type NotNull, partitionsAndNames } from './partitions';
import { OWNERS } from './query-parts';
import { ROUTINE_QUERIES } from './routine-queries';
import { SETTING_QUERIES } from './setting-queries';
import { NOT_NULLS, PARTITIONS, SQL_TABLES } from './sql-table-queries';
import { TABLE_OBJECT_QUERIES } from './table-object-queries';
import { TYPE_QUERIES } from './type-queries';

/** Reads every object of a live database that is given as SQL, on Postgres 14 or later. It needs no privilege and changes nothing. */
export async function readObjects(executor: Executor, spelling: Spelling = PRETTY): Promise<LiveObjects> {
  async function read<T>(...queries: readonly string[]): Promise<T[]> {
    const all = queries.map((query) => `(${query})`).join('\nunion all\n');
    const sql = `with ${RELATIONS}, ${OWNERS} select json_strip_nulls(value) from (${all}) found(value)`;
    const { rows } = await executor.execute(sql, [], { intent: 'read' });
    return rows.flatMap(([json]) => (json ? [parsePrinted<T>(json, spelling)] : []));
  }

  const [[version = 0, defaultSchema] = []] = await read<[number, string | null]>(
    `select json_build_array(current_setting('server_version_num')::integer / 10000, current_schema())`,
  );
  const raw: RawObject[] = [];
  for (const queries of [
    TYPE_QUERIES,
    ROUTINE_QUERIES,
    databaseQueries(version),
    TABLE_OBJECT_QUERIES,
    SETTING_QUERIES,
    [SQL_TABLES],
  ]) {
    raw.push(...(await read<RawObject>(...queries)));
  }
  const declared = [
    ...raw.map(
      ({ source, isIncomplete, isAttached, ...object }): LiveObject => ({
        ...object,
        declaration: declarationOf({ ...object, source, isIncomplete, isAttached }),
      }),
    ),
    ...partitionsAndNames(await read<LivePartition>(PARTITIONS), await read<NotNull>(NOT_NULLS)),
  ].filter(({ declaration }) => declaration.declares !== 'identity' || Object.keys(declaration).length > 3);

  const [entries, leftOut] = [await read<CatalogueEntry>(ENTRIES), await read<LeftOut>(LEFT_OUT)];
  const known = new Set([...declared, ...entries, ...leftOut].flatMap(({ id }) => id ?? []));
  const { needs, wholeOf } = resolveDependencies(await read<Dependency>(DEPENDENCIES), known);
  const comments = (await read<LiveComment>(COMMENTS))
    .filter(
      ({ type, about, on }) =>
        on !== undefined || type === 'schema' || type === 'extension' || wholeOf(about) !== undefined,
    )
    .map((comment) => commentObject(comment, defaultSchema ?? undefined));

  const placeOf = ({ on, declaration }: LiveObject): string =>
    [
      on && nameKey(on),
      declaration.declares,
      nameKey(declaration),
      Reflect.get(declaration, 'definition') ?? Reflect.get(declaration, 'create'),
    ].join('\0');
  const objects = [...declared, ...comments]
    .map((object) => ({ object: { ...object, about: object.about && wholeOf(object.about) }, place: placeOf(object) }))
    .sort((a, b) => compareText(a.place, b.place))
    .map(({ object }) => object);
  return { objects, entries, needs, leftOut: leftOut.sort((a, b) => compareText(a.description, b.description)) };
}
