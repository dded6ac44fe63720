import { type SqlObject, sqlObjectsOf, sqlTokens } from '@keelson/model';
import { quoteIdentifier, type Session } from '@keelson/postgres';
import { FAITHFUL } from '../catalogue/printed-sql';
import type { QualifiedName, TableSchema } from '../database-schema';
import { quoteName } from '../ddl/fragments';
import { createTable } from '../ddl/table';
import { readObjects } from '../live-objects/read-objects';
import { nameKey } from '../names';
import { describeObject, homeOf } from '../objects/kinds';
import { storedName } from './as-stored';
import { type DriftContext, differs } from './differences';
import { canProbe, type ProbeContext, printedByPostgres } from './object-probes';

/** The types whose objects are found by their name, so that one which is not found is missing. */
const FINDABLE = new Set(
  `function,procedure,aggregate,domain,domain rule,domain check,type,collation,view,materialized view,table,foreign table,partition,trigger,policy,row-level security,index,constraint,rule,statistics,sequence owner,identity,event trigger,publication,server,text search configuration,text search dictionary`.split(
    ',',
  ),
);

const wordsOf = (sql: string): string =>
  JSON.stringify(sqlTokens(sql.replaceAll('\r\n', '\n')).map(({ name }) => name));

/** One sentence for each declared object that is missing, switched off or defined otherwise. Those that the model does not declare are no drift. */
export async function objectDrift(
  session: Session,
  declared: readonly SqlObject[],
  context: DriftContext,
): Promise<string[]> {
  if (declared.length === 0) return [];
  const keyOf = (object: SqlObject): string => {
    if (object.type === 'comment') return wordsOf(object.name);
    const place = object.on && object.type !== 'partition' ? object.on : { ...homeOf(object), name: '' };
    return [object.type, object.name, nameKey(storedName(place, context.defaultSchema))].join('\0');
  };
  const all = (await readObjects(session, FAITHFUL)).objects.flatMap(({ declaration, on }) =>
    sqlObjectsOf(declaration, on),
  );
  const live = new Map<string, SqlObject[]>();
  for (const object of all) live.set(keyOf(object), [...(live.get(keyOf(object)) ?? []), object]);
  const settings = new Set(declared.filter(({ type }) => type === 'setting').map(keyOf));

  const found: string[] = [];
  for (const object of declared) {
    const subject = (): string => `The ${describeObject(object)}`;
    const candidates = live.get(keyOf(object)) ?? [];
    const state = keyOf({ ...object, type: 'setting', name: `state of ${object.type} ${object.name}` });
    if (candidates.length === 0) {
      if (object.type === 'row-level security') {
        found.push(
          `Row-level security is not ${object.name} on ${quoteName(object.on ?? object)} in the database, but is in the model.`,
        );
      } else if (isMissing(object, all)) found.push(`${subject()} is missing from the database.`);
    } else if (!(await isAmong(object, candidates, live, keyOf, session, context))) {
      // Of several routines with one name, none can be told to be the one that was meant.
      const [stored] =
        declared.some((other) => other !== object && keyOf(other) === keyOf(object)) || candidates.length > 1
          ? []
          : candidates;
      const text = stored
        ? `has another definition in the database than in the model: ${shortened(stored.create)}`
        : 'is missing from the database, or has another definition there.';
      found.push(`${subject()} ${text}`);
    } else if (!settings.has(state) && / (?:disable|enable replica) /.test(live.get(state)?.[0]?.create ?? '')) {
      found.push(differs(subject(), 'is enabled', 'is disabled'));
    }
  }
  return found;
}

function isMissing(object: SqlObject, all: readonly SqlObject[]): boolean {
  const textOf = ({ create }: SqlObject): string | undefined => sqlTokens(create).at(-1)?.text;
  // What a comment is on can be spelled in many ways.
  if (object.type === 'comment')
    return !all.some((other) => other.type === 'comment' && textOf(other) === textOf(object));
  if (object.type === 'setting') return object.name.startsWith('state of ') && stateOf(object) !== undefined;
  if (!FINDABLE.has(object.type)) return false;
  // `hasSqlObject` need not say which table or schema its object is in.
  return (
    object.on !== undefined ||
    !all.some(
      ({ type, name, on, schema }) =>
        type === object.type && name === object.name && (on || (schema && !object.schema)),
    )
  );
}

function stateOf(setting: SqlObject | undefined): string | undefined {
  return /\s(disable|enable\s+always|enable\s+replica)\s/i.exec(setting?.create ?? '')?.[1]?.toLowerCase();
}

function shortened(sql: string): string {
  const line = sql.replace(/\s+/g, ' ');
  return line.length > 300 ? `${line.slice(0, 299)}…` : line;
}

async function isAmong(
  object: SqlObject,
  candidates: readonly SqlObject[],
  live: ReadonlyMap<string, readonly SqlObject[]>,
  keyOf: (object: SqlObject) => string,
  session: Session,
  { normalizer }: DriftContext,
): Promise<boolean> {
  const textOf = (each: SqlObject): string =>
    wordsOf(each.partition ? `${quoteName(each.on ?? each)} ${each.partition.bounds}` : each.create);
  if (candidates.some((each) => textOf(each) === textOf(object))) return true;
  if (object.type === 'comment')
    return candidates.some(({ create }) => sqlTokens(create).at(-1)?.text === sqlTokens(object.create).at(-1)?.text);
  if (object.type === 'identity')
    return candidates.some(
      ({ create }) => create.split('alter sequence')[1] === object.create.split('alter sequence')[1],
    );
  if (object.type === 'setting' && object.name.startsWith('state of '))
    return stateOf(object) === stateOf(candidates[0]);
  if (!canProbe(object)) return true;

  const print = async (each: SqlObject): Promise<string | undefined> => {
    const { on } = each;
    const domain = on && live.get(keyOf({ ...on, type: 'domain', create: '' }))?.[0]?.create;
    return printedByPostgres(each, on && !domain ? await ownerOf(on, session) : { domain }, normalizer);
  };
  const wanted = await print(object);
  for (const candidate of wanted === undefined ? [] : candidates) {
    if (comparable(await print(candidate)) === comparable(wanted)) return true;
  }
  return false;
}

/** A dump and a restore move the casts of a list into it, and merge nested conditions. A checkout may change line ends. */
function comparable(printed: string | undefined): string | undefined {
  const isMoved = printed?.includes('::character varying') && printed.includes('ARRAY[');
  return (isMoved ? printed?.replace(/::text(?:\[\])?|[()]/g, '') : printed)?.replaceAll('\r\n', '\n');
}

async function ownerOf(table: QualifiedName, session: Session): Promise<ProbeContext> {
  const { rows } = await session.execute(
    `select string_agg(format('%I %s', attname, format_type(atttypid, atttypmod)), ', ' order by attnum),
      string_agg(format('null::%s as %I', format_type(atttypid, atttypmod), attname), ', ' order by attnum),
      (select relkind from pg_class where oid = attrelid), pg_get_partkeydef(attrelid)
    from pg_attribute where attrelid = to_regclass($1) and attnum > 0 and not attisdropped group by attrelid`,
    [quoteName(table)],
  );
  const [columns, nulls, kind, partitionBy] = (rows[0] ?? []).map((cell) => cell ?? undefined);
  return { columns, nulls, isView: kind === 'v', partitionBy };
}

/** Compares the partition key, where the model has one. */
export async function partitioningDrift(
  expected: TableSchema,
  live: TableSchema,
  subject: string,
  { normalizer }: DriftContext,
): Promise<string[]> {
  const { partitionBy } = expected;
  if (partitionBy === undefined || wordsOf(partitionBy) === wordsOf(live.partitionBy ?? '')) return [];
  const printed = await normalizer.rolledBack(async (executor) => {
    const columns = live.columns.map(({ name, type }) => ({ name, type }));
    await executor.execute(
      createTable({
        ...live,
        schema: 'pg_temp',
        columns,
        primaryKey: undefined,
        uniqueConstraints: [],
        checks: [],
        partitionBy,
      }),
    );
    return (await executor.execute('select pg_get_partkeydef($1::regclass)', [`pg_temp.${quoteIdentifier(live.name)}`]))
      .rows[0]?.[0];
  });
  if (printed !== undefined && printed === live.partitionBy) return [];
  return [
    differs(
      subject,
      `is partitioned by ${partitionBy}`,
      live.partitionBy ? `is partitioned by ${live.partitionBy}` : 'is not partitioned',
    ),
  ];
}
