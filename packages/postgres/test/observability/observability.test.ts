import type { LogEvent } from '@keelson/postgres';
import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { sql } from 'kysely';
import { addNote, failureOf, noteIds, notesTable, useDatabase } from '../support/database';

const database = useDatabase(notesTable);

test('the log hook gets SQL, duration, count and error, for Kysely and transactions too, and no values', async () => {
  const events: LogEvent[] = [];
  const session = database.open({ log: (event) => events.push(event) });
  await session.transaction(() => addNote(session, 4711));
  await sql`select pg_sleep(0.02)`.execute(session.kysely);
  const error = await failureOf(addNote(session, 4711));
  const server = session.describe();
  const duration = expect.any(Number);
  expect(events).toEqual([
    { sql: 'begin', duration: 0, rowCount: 0, server },
    { sql: 'insert into notes values ($1)', duration, rowCount: 1, server },
    { sql: 'commit', duration, rowCount: 0, server },
    { sql: 'select pg_sleep(0.02)', duration, rowCount: 1, server },
    { sql: 'insert into notes values ($1)', duration, rowCount: 0, server, error },
  ]);
  expect(events[3]!.duration).toBeGreaterThan(15);
});

test('values are logged with sensitiveLogging', async () => {
  const log = jest.fn();
  await addNote(database.open({ log, sensitiveLogging: true }), 1);
  expect(log).toHaveBeenCalledWith(expect.objectContaining({ parameters: ['1'] }));
});

test('a hook that throws or rejects gives a warning, and does not make a stored write look failed', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const fail = (): never => {
    throw new Error('full disk');
  };
  await addNote(database.open({ log: fail, tracer: { startSpan: fail } }), 1);
  await addNote(database.open({ log: async () => fail() }), 2);
  expect(await noteIds(database.open())).toEqual([1, 2]);
  expect(warn.mock.calls.map(([message]) => message)).toEqual(Array(3).fill(expect.stringContaining('full disk')));
  warn.mockRestore();
});

test("each statement is a client span by OpenTelemetry's database conventions", async () => {
  const exporter = new InMemorySpanExporter();
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer('keelson');
  const session = database.open({ tracer });
  await session.execute('select $1::int', ['4711']);
  await session.execute('select 1 / 0').catch(() => {});
  const [good, bad] = exporter.getFinishedSpans();
  const { hostname, port, pathname } = new URL(database.url);
  expect(good).toMatchObject({ name: `SELECT ${pathname.slice(1)}`, kind: SpanKind.CLIENT });
  expect(good!.attributes).toEqual({
    'db.system.name': 'postgresql',
    'db.namespace': pathname.slice(1),
    'db.operation.name': 'SELECT',
    'db.query.text': 'select $1::int',
    'db.response.returned_rows': 1,
    'server.address': hostname,
    'server.port': Number(port || 5432),
  });
  expect(bad).toMatchObject({
    status: { code: SpanStatusCode.ERROR },
    attributes: { 'db.response.status_code': '22012', 'error.type': '22012' },
  });
});
