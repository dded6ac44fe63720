import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { openSession } from '@keelson/postgres';
import { describeNeeding } from '../../../testing/test/support/server-features';
import { readDatabase } from '../../src/scaffold/reading/read-database';
import { createProject, type TestProject } from '../support';
import { scaffold, schemaFile, useDatabases } from './databases';

// The command and the compiler are started several times.
jest.setTimeout(600_000);

const databaseWith = useDatabases();

const pgDump = [join(process.env.KEELSON_POSTGRES_BIN ?? '', 'pg_dump'), 'pg_dump'].find((program) =>
  /\) (?:1[89]|[2-9]\d)/.test(spawnSync(program, ['--version'], { encoding: 'utf8' }).stdout ?? ''),
);
if (pgDump === undefined) process.stderr.write('Skipping the comparison of dumps: pg_dump 18 is not installed.\n');

function dump(url: string): string[] {
  const flags = ['--schema-only', '--no-owner', '--no-privileges', '--exclude-table=__keelson_migrations'];
  return execFileSync(pgDump as string, [...flags, url], { encoding: 'utf8' })
    .split('\n')
    .filter((line) => !/^(?:--|\\|$)/.test(line));
}

/** All that Keelson reads of a database, without oids. */
async function contentsOf(url: string): Promise<unknown> {
  const session = openSession({ connection: url });
  const { catalogue, objects } = await readDatabase(session).finally(() => session.dispose());
  return [catalogue.schema, catalogue.views, objects.map(({ declaration, on }) => [on, declaration])];
}

describeNeeding(
  18,
  'citext',
  'btree_gist',
  'file_fdw',
)('a database with every kind of object', () => {
  let project: TestProject;
  let original: string;
  let rebuilt: string;
  let report: string;
  const run = (url: string, ...args: string[]) =>
    project.run([...args, '--context', 'src/model/context.ts', '--connection', url]);

  beforeAll(async () => {
    [project, original, rebuilt] = [
      createProject(),
      await databaseWith(schemaFile('everything')),
      await databaseWith(''),
    ];
    report = (await scaffold(project, original)).stdout;
    expect(await run(original, 'migrations', 'add', 'Baseline', '--baseline')).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('warning'),
    });
    expect(await run(rebuilt, 'database', 'update')).toMatchObject({ code: 0 });
  });

  it('is scaffolded with nothing left out', () => {
    expect(report).toContain('so a save reads them back: Skipper.changedAt, Skipper.words.');
    expect(report).not.toMatch(/left out|differs|warning/);
  });

  it('is built again by its baseline', async () => {
    expect(await contentsOf(rebuilt)).toEqual(await contentsOf(original));
  });

  (pgDump ? it : it.skip)('gives the same dump', () => {
    expect(dump(rebuilt)).toEqual(dump(original));
  });

  it('has not drifted from the model, as it was or as it is built', async () => {
    for (const url of [original, rebuilt]) expect(await run(url, 'check')).toMatchObject({ code: 0 });
  });

  it('gives code that compiles, saves and builds the same from its script', async () => {
    project.write(
      'src/main.ts',
      `import { Context } from './model/context.js';
      async function main() {
        await using db = new Context();
        await db.database.ensureCreated();
        const language = db.languages.add({ name: 'Norn' });
        const skipper = db.skippers.add({ email: 'a@b', language, area: { name: 'North' } as never });
        await db.saveChanges();
        language.name = 'Manx';
        db.entries.add({ day: '2026-03-01', area: skipper.area });
        await db.saveChanges();
        const entry = await db.entries.asNoTracking().single();
        console.log(skipper.id, skipper.badge, skipper.memberUntil, skipper.words, skipper.changedAt instanceof Date, entry.id, language.name);
      }
      main();`,
    );
    const url = await databaseWith('');
    expect(await project.typeCheck()).toEqual([]);
    expect(await project.runScript('src/main.ts', { env: { DATABASE_URL: url } })).toMatchObject({
      stdout: `1000n NEW infinity 'b':2 true 1n Manx\n`,
    });
    expect(await contentsOf(url)).toEqual(await contentsOf(original));
  });

  it('is emptied by going back', async () => {
    expect(await run(rebuilt, 'database', 'update', '0', '--allow-data-loss')).toMatchObject({ code: 0 });
    expect(await contentsOf(rebuilt)).toMatchObject([{ tables: [], enums: [], sequences: [] }, [], expect.anything()]);
  });
});
