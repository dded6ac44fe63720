import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import pg from 'pg';
import { directRows, installRowIntake } from '../../src/protocol/row-intake';
import { useDatabase } from '../support/database';

const database = useDatabase(`
  create or replace function noisy(n int) returns int language plpgsql as
  $$ begin if n % 3 = 0 then raise notice 'D%', n; end if; return n; end $$`);

/** Fields of every length around the limit for short ones, in ASCII and not, with notices between the rows. */
const variedRows = (count: number) => `
  select noisy(n), repeat('D', n % 40), nullif(repeat('é', n % 20), ''), repeat('a', n % 35) || '😀', null,
         chr(65279) || repeat('x', n % 7 * 45)
  from generate_series(1, ${count}) n`;

/** The bytes with which the server answers each script. */
async function recordAnswers(...scripts: string[]): Promise<Buffer> {
  const client = new pg.Client(database.url);
  await client.connect();
  const chunks: Buffer[] = [];
  client.connection.stream.on('data', (chunk) => chunks.push(Buffer.from(chunk)));
  for (const script of scripts) await client.query(script).catch(() => {});
  const bytes = Buffer.concat(chunks);
  await client.end();
  return bytes;
}

/** All that comes out of a connection, in order. With `takesRows`, the first statement's rows go to its intake. */
function replay(chunks: Buffer[], takesRows: boolean) {
  const stream = new EventEmitter();
  const wire = new (pg.Connection as any)({ stream });
  const seen: unknown[] = [];
  let rowsParsedByPg = 0;
  wire.on('message', ({ name, fields, message }) => {
    seen.push(name === 'dataRow' ? fields : [name, message]);
    if (name === 'dataRow') rowsParsedByPg++;
  });
  if (takesRows) installRowIntake(wire);
  wire.attachListeners(stream);
  directRows(wire, { rows: seen as never });
  for (const chunk of chunks) stream.emit('data', Buffer.from(chunk));
  return { seen, rowsParsedByPg };
}

test('rows and other messages come out as from pg, wherever the chunks end', async () => {
  const bytes = await recordAnswers(
    `${variedRows(45)}; select from generate_series(1, 2); select 1 / (3 - n) from generate_series(1, 3) n`,
    variedRows(5),
  );
  const { seen, rowsParsedByPg } = replay([bytes], false);
  expect(rowsParsedByPg).toBe(54);
  // The second script is somebody else's.
  expect(replay([bytes], true)).toEqual({ seen, rowsParsedByPg: 5 });

  const size = fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 900 }));
  fc.assert(
    fc.property(fc.array(size, { minLength: 1 }), (sizes) => {
      const chunks: Buffer[] = [];
      for (let at = 0; at < bytes.length; at += chunks.at(-1)!.length) {
        chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
      }
      expect(replay(chunks, true).seen).toEqual(seen);
    }),
    { seed: 1, numRuns: 200, examples: [[[1]], [[4]], [[5]]] },
  );
});

test("Keelson's pool and the application's own give the same rows", async () => {
  const pool = new pg.Pool({ connectionString: database.url });
  const sql = `${variedRows(3000)} union all select 0, repeat('€', 100000), '', '', null, ''`;
  const { rows } = await database.open({ connection: pool }).execute(sql);
  await pool.end();
  expect(rows).toHaveLength(3001);
  expect((await database.open().execute(sql)).rows).toEqual(rows);
});

test("on Keelson's pool, pg parses the rows of a hook's queries and not those of Keelson's", async () => {
  const parsedByPg: unknown[] = [];
  let answer: Promise<pg.QueryResult> | undefined;
  const onConnect = (client) => {
    client.connection.on('dataRow', ({ fields }) => parsedByPg.push(...fields));
    // Not awaited, so that it is still running when Keelson queues its own.
    answer = client.query(`select 'the hook' as who, pg_sleep(0.05)`);
  };
  const session = database.open({ connection: { connectionString: database.url, onConnect } as pg.PoolConfig });
  expect((await session.execute(`select 'Keelson'`)).rows).toEqual([['Keelson']]);
  expect((await answer)?.rows).toMatchObject([{ who: 'the hook' }]);
  expect(parsedByPg).toEqual(['the hook', '']);
});
