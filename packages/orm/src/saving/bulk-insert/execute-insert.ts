import { setImmediate as nextTurn } from 'node:timers/promises';
import type { EntityType } from '@keelson/model';
import { encodeArray, type OperationOptions, type Session, untilAborted } from '@keelson/postgres';
import { sql } from 'kysely';
import { TrackingError } from '../../errors/tracking-error';
import { nameConstraint } from '../../mapping/constraint-subjects';
import { layoutOf } from '../../mapping/entity-layout';
import { assertWritable } from '../../mapping/entity-types';
import { qualifiedName } from '../../mapping/table-names';
import { checkOptions } from '../../query/execution/options';
import { type Enforcement, enforcementOf } from '../../query/write-rules/enforced-filters';
import type { ContextServices } from '../../services/context-services';
import { generateValues } from '../../tracking/detection/new-entries';
import type { Change } from '../changes/change';
import { describeInsert } from '../changes/describe-change';
import { Validator } from '../changes/validator';
import { compile } from '../statements/write-sql';
import { entryToUpsert } from '../upsert/upsert-input';
import { BatchChunk, type Chunk, CopyChunk } from './chunk';
import { isGuarded, sendGuardedChunk } from './guarded-chunk';
import { tableOf } from './row-shapes';
import { atRow, sendChunk } from './send-chunk';

/** Chunks start small, so that the server has work early, and grow to this. */
const FIRST_CHUNK_BYTES = 2 ** 17;
const CHUNK_BYTES = 2 ** 22;
/** The socket is served only when the event loop turns, which a source that never waits would not let it. */
const ROWS_PER_TURN = 512;

/**
 * Inserts rows as they come, all or none. Each chunk is a whole statement, made while the one before is being stored,
 * so the source is read no faster than Postgres writes, and may itself use the connection.
 */
export async function executeInsert(
  services: ContextServices,
  type: EntityType,
  source: Iterable<object> | AsyncIterable<object>,
  options: OperationOptions | undefined,
): Promise<number> {
  const { session, model } = services;
  checkOptions('executeInsert', options);
  assertWritable(type);
  if (typeof source !== 'object' || source === null || !(Symbol.iterator in source || Symbol.asyncIterator in source)) {
    throw new TrackingError('executeInsert() takes an array, or any other iterable or async iterable, of rows.');
  }
  const operation = { signal: options?.signal, timeout: options?.timeout };
  try {
    return await session.transaction(() => insertAll(services, type, source, operation), operation, 'whenNeeded');
  } catch (error) {
    throw nameConstraint(error, model, session.sensitiveLogging);
  }
}

/**
 * Nothing waits for the database before the source has been asked for its first row: until it is read, a `readline`
 * drops its lines, and a stream has nobody to hear of its error.
 */
async function insertAll(
  services: ContextServices,
  type: EntityType,
  source: Iterable<object> | AsyncIterable<object>,
  options: OperationOptions,
): Promise<number> {
  let ChunkOfKind: new (start: number, capacity: number, spent?: Chunk) => Chunk = BatchChunk;
  let previous: Chunk | undefined;
  let chunk: Chunk = new BatchChunk(0, FIRST_CHUNK_BYTES);
  let stored = Promise.resolve(0);
  const pinned = enforcementOf(services, type).pinned;
  const guarded: Change[] | undefined = isGuarded(type) ? [] : undefined;
  const sendOff = async (): Promise<void> => {
    const before = await stored;
    const sent = guarded
      ? sendGuardedChunk(services, chunk, guarded.splice(0), options)
      : sendChunk(services, chunk, options);
    stored = sent.then((count) => before + count);
    // It is awaited with the next chunk.
    stored.catch(() => {});
    const capacity = Math.min(2 * chunk.capacity, CHUNK_BYTES);
    [previous, chunk] = [chunk, new ChunkOfKind(chunk.start + chunk.count, capacity, previous)];
  };
  const add = (row: object): Promise<unknown> | undefined => {
    const change = describeRow(services, type, row, chunk.start + chunk.count, pinned);
    chunk.add(change);
    guarded?.push(change);
    if (chunk.isFull) return sendOff();
    return chunk.count % ROWS_PER_TURN === 1 ? nextTurn() : undefined;
  };
  let take: typeof add = async (first) => {
    if (await canCopy(services.session, type)) [ChunkOfKind, chunk] = [CopyChunk, new CopyChunk(0, FIRST_CHUNK_BYTES)];
    take = add;
    return add(first);
  };
  try {
    if (Symbol.asyncIterator in source) {
      for await (const row of untilAborted(source, options.signal)) {
        const pause = take(row);
        if (pause) await pause;
      }
    } else {
      for (const row of source) {
        const pause = take(row);
        if (pause) await pause;
      }
    }
  } catch (error) {
    // A failure of the chunk that is under way is about an earlier row.
    await stored;
    throw error;
  }
  if (chunk.count > 0) await sendOff();
  return stored;
}

function describeRow(
  services: ContextServices,
  type: EntityType,
  row: object,
  index: number,
  pinned: Enforcement['pinned'],
): Change {
  try {
    const validator = new Validator();
    const entry = entryToUpsert(services, type, row, 'executeInsert()');
    generateValues(entry, false, pinned);
    validator.checkOptionalOwned(entry);
    validator.checkRequiredDependents(entry);
    const change = describeInsert(entry, validator);
    validator.throwIfFailed();
    return change;
  } catch (error) {
    throw atRow(error, index);
  }
}

const takesCopy = compile(
  sql`select bool_and(relkind in ('r', 'p') and not relhasrules and not row_security_active(oid)) from pg_class where oid = any(${''}::text[]::regclass[])`,
);

/** COPY is refused under row-level security and by views, and it would go round a table's rules. */
async function canCopy(session: Session, { concreteTypes }: EntityType): Promise<boolean> {
  // Only as a parameter is an amount checked against the server's locale.
  const hasMoney = (type: EntityType): boolean =>
    layoutOf(type).columns.some(({ codec }) => codec.castType.startsWith('money'));
  if (session.isEmbedded || concreteTypes.some(hasMoney)) return false;
  const tables = concreteTypes.map((type) => qualifiedName(tableOf(type)));
  return (await session.execute(takesCopy, [encodeArray(tables)])).rows[0]?.[0] === 't';
}
