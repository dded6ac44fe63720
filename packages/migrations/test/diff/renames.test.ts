import { diffModels } from '../../src';
import { change, useDatabase } from '../support/database';
import { column, model, table } from '../support/models';

const database = useDatabase();
const { query } = database;
const boats = (...columns: string[]) =>
  table(
    'boats',
    columns.map((name) => column(name, 'text', { nullable: true })),
    { entity: 'Boat' },
  );

test('a table and a column whose class and member stay are renamed without a question', async () => {
  const after = table('ships', [column('title', 'text', { member: 'name', nullable: true })], {
    entity: 'Boat',
    schema: 'fleet',
  });
  const diff = await change(database, model([boats('name')]), `insert into boats values (1, 'Tern')`, model([after]));
  expect([diff.renameQuestions, diff.losses, diff.warnings]).toEqual([[], [], []]);
  expect(await query('select title from fleet.ships')).toEqual(['Tern']);
  await diff.revert();
  expect(await query('select name from boats')).toEqual(['Tern']);
});

test('a member or class that is renamed while its column or table stays needs no step', () => {
  const after = table('boats', [column('name', 'text', { member: 'title', nullable: true })], { entity: 'Ship' });
  expect(diffModels(model([boats('name')]), model([after]))).toMatchObject({ up: [], renameQuestions: [] });
});

test('any other possible rename is a question that lists the candidates, and until then a loss', () => {
  const diff = diffModels(model([boats('name'), table('docks')]), model([boats('title', 'label'), table('piers')]));
  expect(diff.renameQuestions).toEqual([
    { kind: 'table', from: 'docks', candidates: ['piers'] },
    { kind: 'column', from: 'boats.name', candidates: ['boats.title', 'boats.label'] },
  ]);
  expect(diff.losses).toEqual([
    'Column boats.name is dropped, with its values.',
    'Table docks is dropped, with its rows.',
  ]);
});

test.each(['name=title', 'boats.name=title', 'Boat.name=Boat.title'])('the hint %s keeps the values', async (hint) => {
  const [from, to] = hint.split('=') as [string, string];
  const rows = `insert into boats values (1, 'Tern')`;
  const diff = await change(database, model([boats('name')]), rows, model([boats('title')]), {
    renames: [{ from, to }],
  });
  expect([diff.renameQuestions, diff.losses, diff.unusedRenames]).toEqual([[], [], []]);
  expect(await query('select title from boats')).toEqual(['Tern']);
});

test('a bare hint leaves alone a table that has both names', () => {
  const docks = table('docks', [column('name'), column('title')]);
  const diff = diffModels(model([boats('name'), docks]), model([boats('title'), docks]), {
    renames: [{ from: 'name', to: 'title' }],
  });
  expect(diff.up).toEqual([{ kind: 'renameColumn', table: 'boats', name: 'name', to: 'title' }]);
});

test('hints may chain and swap', async () => {
  const renames = [
    { from: 'boats.a', to: 'b' },
    { from: 'boats.b', to: 'a' },
  ];
  await change(database, model([boats('a', 'b')]), `insert into boats values (1, 'A', 'B')`, model([boats('a', 'b')]), {
    renames,
  });
  expect(await query('select a, b from boats')).toEqual(['B|A']);
});

test('a hint that fits nothing is reported', () => {
  const renames = [{ from: 'nmae', to: 'title' }];
  expect(diffModels(model([boats('name')]), model([boats('title')]), { renames }).unusedRenames).toEqual(renames);
});

test('two tables swap names, even of the greatest length', async () => {
  const [a, b] = [`${'é'.repeat(31)}a`, `${'é'.repeat(31)}b`];
  const named = (name: string, entity: string) => table(name, [], { entity, primaryKey: undefined });
  const rows = `insert into "${a}" values (1); insert into "${b}" values (2)`;
  await change(database, model([named(a, 'A'), named(b, 'B')]), rows, model([named(a, 'B'), named(b, 'A')]));
  expect(await query(`select a.id, b.id from "${a}" a, "${b}" b`)).toEqual(['2|1']);
});

test('a renamed index or constraint is not built again', () => {
  const named = (prefix: string) =>
    table('boats', [], {
      primaryKey: { name: `${prefix}_key`, columns: ['id'] },
      indexes: [{ name: `${prefix}_index`, columns: [{ name: 'id' }] }],
    });
  expect(diffModels(model([named('a')]), model([named('b')])).up.map(({ kind }) => kind)).toEqual([
    'renameConstraint',
    'renameIndex',
  ]);
});

test('a renamed sequence keeps its position, and one that was never used takes its new start', async () => {
  const sequence = (name: string, start: string) => ({ name, type: 'bigint', start, increment: '1' }) as const;
  const before = model([], { sequences: [sequence('tickets', '1'), sequence('unused', '1')] });
  const after = model([], { sequences: [sequence('serials', '2'), sequence('unused', '100')] });
  expect(diffModels(before, after).renameQuestions).toEqual([
    { kind: 'sequence', from: 'tickets', candidates: ['serials'] },
  ]);
  await change(database, before, `select setval('tickets', 41)`, after, {
    renames: [{ from: 'tickets', to: 'serials' }],
  });
  expect(await query(`select nextval('serials'), nextval('unused')`)).toEqual(['42|100']);
});

test('two tables of one name swap schemas, and their identities go on', async () => {
  const placed = (entity: string, schema?: string) =>
    table('t', [column('id', 'integer', { identity: 'always' })], { entity, schema });
  const [before, after] = [model([placed('A'), placed('B', 'other')]), model([placed('A', 'other'), placed('B')])];
  await change(database, before, 'insert into t default values', after);
  expect(await query('insert into other.t default values returning id')).toEqual(['2']);
  expect(await query('insert into t default values returning id')).toEqual(['1']);
});

test('a hint that says what was known anyway is accepted', () => {
  const after = model([{ ...boats(), entity: 'Ship' }]);
  expect(diffModels(model([boats()]), after, { renames: [{ from: 'Boat', to: 'Ship' }] }).unusedRenames).toEqual([]);
});

test('a rename whose old name goes to a new member gets a warning, with a hint that undoes it', () => {
  const columns = [
    column('other', 'text', { member: 'name', nullable: true }),
    column('name', 'text', { member: 'title', nullable: true }),
  ];
  const [before, after] = [model([boats('name')]), model([table('boats', columns, { entity: 'Boat' })])];
  expect(diffModels(before, after).warnings).toEqual([expect.stringContaining('--rename boats.name=boats.name')]);
  const { up } = diffModels(before, after, { renames: [{ from: 'boats.name', to: 'boats.name' }] });
  expect(up).toMatchObject([{ kind: 'addColumn', name: 'other' }]);
});
