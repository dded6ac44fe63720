import { openSession } from '@keelson/postgres';
import { createMarina, fails, succeeds } from '../migrations/marina';

test('online in the config writes online steps, which apply with progress to a database that is announced and created', async () => {
  const { project, setBoat, offline, online, query, file, url } = await createMarina(
    `name?: string; rig!: 'sloop' | 'ketch';`,
  );
  project.write('keelson.config.ts', project.read('keelson.config.ts').replace('{ context', '{ online: true, context'));
  await succeeds(offline('migrations add Start'));
  await openSession({ connection: url }).dropDatabase();
  expect(await succeeds(online('database update'))).toMatch(/does not exist. Creating that database.*Applying/s);
  await query(`insert into boats (rig) values ('ketch')`);

  setBoat(`name!: string; rig!: 'sloop' | 'yawl';`);
  expect(await fails(offline('migrations add Named --fill name=Tern'))).toContain(
    '--rename boats.rig.ketch=boats.rig.yawl',
  );
  expect(await succeeds(offline('migrations add Named --fill name=Tern --rename ketch=yawl'))).toContain(
    'Not online: rewriting the values in boats.rig',
  );
  expect(project.read(file('Named'))).toContain('m.validateConstraint(');
  expect(await succeeds(online('database update --lock-timeout 0.5s --max-lock-wait 1m'))).toContain(
    'Filling boats.name: 100%, 1 rows.',
  );
  expect(await query('select name, rig from boats')).toEqual(['Tern|yawl']);
});

test("a script uses the model's history table, which the snapshot knows where there is no context", async () => {
  const { project, offline } = await createMarina();
  const setting = `protected override onModelCreating(model: any) { model.hasMigrationsHistoryTable('log', 'ops'); }`;
  project.write('src/marina.ts', project.read('src/marina.ts').replace('boats =', `${setting}\nboats =`));
  await succeeds(offline('migrations add Start'));
  project.write('src/marina.ts', `${project.read('src/marina.ts')}\nconsole.log('loaded');`);
  expect((await offline('migrations script')).stdout).toMatch(/^set client_encoding.*"ops"."log"/s);
  project.write('keelson.config.ts', 'export default {};');
  const script = await succeeds(offline('migrations script --lock-timeout 2s'));
  expect(script).toMatch(/^set client_encoding = 'UTF8';.*set local lock_timeout = 2000;.*insert into "ops"."log"/s);
  expect(await offline('migrations script --lock-timeout soon')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('such as 500ms'),
  });
});
