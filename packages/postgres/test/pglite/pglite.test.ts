import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runScript } from '../support/run-script';

// PGlite loads its parts with `import()`, which Jest's sandbox does not allow, so each test is a process.
jest.setTimeout(360_000);

test('PGlite queues transactions on its one connection, streams, reports errors, and lets the process end', async () => {
  const { output } = runScript(`
    const open = () => postgres.openSession({ connection: 'pglite:memory' });
    const session = open();
    const insert = { sql: 'insert into notes values ($1)' };
    const count = async () => (await session.execute('select count(*) from notes')).rows[0][0];
    const seen = { created: await session.createDatabase(), size: session.maxConnections, where: session.describe() };
    await session.executeScript('create table notes (id int primary key)');
    const outcomes = await Promise.allSettled(['1', '2', '2', '3'].map((id) => session.transaction(() => session.execute(insert, [id]))));
    seen.outcomes = outcomes.map(({ reason }) => reason?.name ?? 'stored');
    for await (const [[id]] of session.stream({ sql: 'select id from notes' }, [], { batchSize: 1 })) await open().execute(insert, [id + '0']);
    seen.count = await count();
    await session.transaction(async () => {
      await session.atomically((executor) => executor.execute(insert, ['x'])).catch(() => {});
      for await (const [[id]] of session.stream({ sql: 'select id from notes' }, [], { batchSize: 1 })) await session.execute(insert, ['-' + id]);
    });
    seen.later = await count();
    const { rows } = await session.execute("select repeat('x', 300), $1::text from generate_series(1, 20000)", ['y'.repeat(100)]);
    seen.large = rows.length + (await session.execute('select $1::text', ['z'.repeat(3e6)])).rows[0][0].length;
    seen.dropped = [await session.dropDatabase(), await session.dropDatabase()];
    console.log(JSON.stringify(seen));`);
  expect(JSON.parse(await output)).toEqual({
    created: false,
    size: 1,
    where: 'pglite:memory',
    outcomes: ['stored', 'stored', 'UniqueViolationError', 'stored'],
    count: '6',
    later: '12',
    large: 3_020_000,
    dropped: [true, false],
  });
});

test('a folder keeps its data, whether the pools were closed or the process just ended', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'keelson-pglite-'));
  const open = `const session = postgres.openSession({ connection: ${JSON.stringify(`pglite:${folder}/a/b`)} });`;
  try {
    await runScript(`${open}
      await session.executeScript('create table notes as select 1 id');
      await postgres.closePools();
      await session.execute('insert into notes values (2)');`).output;
    const reading = runScript(`${open} console.log((await session.execute('table notes')).rows.join());`);
    expect(await reading.output).toBe('1,2');
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
});

test('without the optional package, the error names it', async () => {
  const { output } = runScript(`
    const Module = require('node:module');
    const load = Module.prototype.require;
    Module.prototype.require = function (name) { return load.call(this, name.replace('@electric-sql/', './absent/')); };
    await postgres.openSession({ connection: 'pglite:memory' }).execute('select').catch((error) => console.log(String(error)));`);
  expect(await output).toMatch(/^ConfigurationError: .*@electric-sql\/pglite/);
});

test('endless recursion is an error, and an engine that crashes all the same fails its callers', async () => {
  const { output } = runScript(`
    const session = postgres.openSession({ connection: 'pglite:memory', settings: { 'app.org': 7 } });
    const outcome = (sql) => session.execute(sql).then(({ rows }) => rows[0][0], (error) => error.sqlState ?? error.message);
    await session.executeScript("create function deep(i int) returns int language plpgsql as 'begin return deep(i); end'");
    const seen = [await outcome('select deep(1)'), await outcome("select current_setting('app.org')")];
    await session.executeScript("set max_stack_depth = '2MB'");
    seen.push(await outcome('select deep(1)'), await outcome('select 1'));
    await postgres.closePools();
    console.log(JSON.stringify([...seen, await outcome('select 1')]));`);
  const crashed = expect.stringContaining('PGlite has crashed');
  expect(JSON.parse(await output)).toEqual(['54001', '7', crashed, crashed, '1']);
});
