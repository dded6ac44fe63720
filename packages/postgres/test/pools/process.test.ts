import { useDatabase } from '../support/database';
import { runScript } from '../support/run-script';

const database = useDatabase();

test('an idle pool lets the process end, PGlite is not loaded, and only `transaction` turns on promise hooks', async () => {
  const { output } = runScript(`
    const { AsyncLocalStorage } = require('node:async_hooks');
    const { run } = AsyncLocalStorage.prototype;
    let runs = 0;
    AsyncLocalStorage.prototype.run = function (...values) { runs++; return run.apply(this, values); };
    const session = postgres.openSession({ connection: ${JSON.stringify(database.url)}, pool: { idleTimeout: 0 }, timeout: 1e9 });
    await session.atomically((executor) => executor.execute('select'));
    for await (const _ of session.stream({ sql: 'select' }, [])) await session.execute('select');
    console.log(runs);
    await session.transaction(() => session.execute('select'));
    console.log(runs, Object.keys(require.cache).some((file) => file.includes('@electric-sql')));`);
  expect(await output).toBe('0\n1 false');
});
