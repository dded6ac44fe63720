import { renameSync } from 'node:fs';
import { createMarina, fails, type Marina, succeeds } from '../migrations/marina';

test('it fails on stale types, on changes with no migration, and on drift', async () => {
  const { project, setBoat, offline, online, query, file } = await createMarina();
  await succeeds(offline('migrations add Start'));
  await succeeds(online('database update'));

  setBoat('name!: string; masts?: number;');
  expect(await fails(offline('check'))).toMatch(/model.types.ts is out of date/);
  await succeeds(offline('reflect'));
  expect(await fails(offline('check'))).toMatch(/changes with no migration.*addColumn boats.masts/s);
  await succeeds(offline('migrations add Masts'));
  expect(await succeeds(online('check'))).toMatch(/_Masts is not applied yet/);

  const ownIndex = "m.sql('create index concurrently by_hand on boats (name)', { transaction: false });";
  project.write(file('Masts'), project.read(file('Masts')).replace('up(m) {', `up(m) { ${ownIndex}`));
  await succeeds(online('database update'));
  await query('alter table boats alter name drop not null');
  const drift = await fails(online('check'));
  expect(drift).toMatch(/has drifted:\n.*"name"/);
  expect(drift).not.toContain('by_hand');
  await succeeds(online('check --no-connect'));
});

/** Writes two migrations that know nothing of each other, and leaves the index as the second branch has it. */
async function branch({ project, setBoat, offline, file }: Marina, left: string, right: string): Promise<void> {
  await succeeds(offline('migrations add Start'));
  setBoat(`name!: string; ${left}`);
  await succeeds(offline('migrations add Left'));
  const paths = [file('Left'), file('Left', '.snapshot.json')].map((each) => project.path(each));
  for (const path of paths) renameSync(path, `${path}.away`);
  setBoat(`name!: string; ${right}`);
  await succeeds(offline('migrations add Right'));
  for (const path of paths) renameSync(`${path}.away`, path);
}

test('branches that fit together need only their index written again', async () => {
  const marina = await createMarina();
  await branch(marina, 'masts?: number;', 'hull?: string;');
  marina.setBoat('name!: string; masts?: number; hull?: string;');
  await succeeds(marina.offline('reflect'));
  expect(await fails(marina.offline('check'))).toMatch(
    /^Reading.*\nerror: migrations\/index.ts .*migrations merge`.\n(note.*\n)?$/,
  );
  await succeeds(marina.offline('migrations merge'));
  await succeeds(marina.online('database update'));
  await succeeds(marina.online('check'));
});

test('branches that conflict are named, and the remedy works', async () => {
  const marina = await createMarina();
  await branch(marina, 'masts?: number;', 'masts?: bigint;');
  expect(await fails(marina.offline('check'))).toMatch(/_Left and \d+_Right both depend on column masts of boats/);
  await succeeds(marina.offline('migrations remove Right'));
  await succeeds(marina.offline('migrations add Right'));
  await succeeds(marina.online('database update'));
  await succeeds(marina.online('check'));
});
