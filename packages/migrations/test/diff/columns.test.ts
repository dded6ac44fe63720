import { testNeeding } from '../../../testing/test/support/server-features';
import { diffModels } from '../../src';
import { change, useDatabase } from '../support/database';
import { column, model, table } from '../support/models';

const database = useDatabase();
const { query } = database;
const boats = (...columns: Parameters<typeof table>[1] & object) => model([table('boats', columns)]);
const ROW = 'insert into boats (id) values (7)';

test('length, default and nullability are altered in place', async () => {
  const after = boats(column('name', 'character varying(4)', { nullable: true, defaultSql: "'none'" }));
  const diff = await change(database, boats(column('name')), `insert into boats values (1, 'Tern')`, after);
  await query(ROW);
  expect(await query('select name from boats order by id')).toEqual(['Tern', 'none']);
  expect(diff.losses).toEqual([]);
  expect(diff.warnings).toEqual([expect.stringMatching(/rewrites boats.*fails whole/)]);
});

describe('a required column on a table with rows', () => {
  const after = boats(column('name'));

  test('is a question, and without an answer gets no invented value', async () => {
    expect(diffModels(boats(), after).fillQuestions).toEqual([{ column: 'boats.name', type: 'text', reason: 'added' }]);
    await expect(change(database, boats(), ROW, after)).rejects.toThrow(/none is invented/);
    expect(await query('select * from boats')).toEqual(['7']);
  });

  test.each([
    [{ fill: "it's" }, "it's"],
    [{ fill: '' }, ''],
    [{ fillSql: "'boat ' || id" }, 'boat 7'],
  ])('takes %j, which does not stay as a default', async (answer, expected) => {
    await change(database, boats(), ROW, after, { fills: [{ column: 'boats.name', ...answer }] });
    expect(await query('select name from boats')).toEqual([expected]);
    await expect(query('insert into boats (id) values (8)')).rejects.toMatchObject({ sqlState: '23502' });
  });

  test.each([
    ['numeric(10,2)', '1.99', '1.999'],
    ['integer', '2', '1.5'],
    ['character varying(2)', 'ab', 'ab '],
    ['price', '1.99', '1.999'],
  ])('of type %s takes %j, and refuses %j, which it would change', (type, fits, changed) => {
    const objects = [
      { type: 'domain', name: 'cents', create: 'create domain "cents" as numeric(5,2)' },
      { type: 'domain', name: 'price', create: 'create domain "price" as cents' },
    ];
    const withDomains = (model: ReturnType<typeof boats>) => ({ ...model, schema: { ...model.schema, objects } });
    const filled = (fill: string) =>
      diffModels(withDomains(boats()), withDomains(boats(column('fee', type))), {
        fills: [{ column: 'boats.fee', fill }],
      });
    expect(filled(fits).up).toMatchObject([{ fill: fits }]);
    expect(() => filled(changed)).toThrow(/boats\.fee/);
  });

  test('is no question where a default, an identity or an expression gives the value', async () => {
    const given = boats(
      column('a', 'text', { defaultSql: "'x'" }),
      column('b', 'integer', { identity: 'always' }),
      column('c', 'integer', { computedSql: 'id * 2' }),
    );
    expect((await change(database, boats(), ROW, given)).fillQuestions).toEqual([]);
    expect(await query('select a, b, c from boats')).toEqual(['x|1|14']);
  });

  test('is a question when it was optional, and only nulls are filled', async () => {
    const before = boats(column('name', 'text', { nullable: true }));
    expect(diffModels(before, after).fillQuestions).toMatchObject([{ reason: 'madeRequired' }]);
    await change(database, before, `${ROW}; insert into boats values (1, 'Tern')`, after, {
      fills: [{ column: 'name', fill: '?' }],
    });
    expect(await query('select name from boats order by id')).toEqual(['Tern', '?']);
  });

  test('can be filled from a column that the same migration drops', async () => {
    const fills = [{ column: 'boats.name', fillSql: 'upper(old)' }];
    await change(database, boats(column('old')), `insert into boats values (1, 'tern')`, after, { fills });
    expect(await query('select * from boats')).toEqual(['1|TERN']);
  });
});

test('a new identity goes on from the highest value', async () => {
  await change(database, boats(), ROW, boats(column('id', 'integer', { identity: 'byDefault' })));
  expect(await query('insert into boats default values returning id')).toEqual(['8']);
});

test('a column that is newly fed by a sequence moves it on', async () => {
  const fed = [table('boats', [column('id', 'integer', { defaultSql: `nextval('"ids"')` })])];
  await change(
    database,
    boats(),
    ROW,
    model(fed, { sequences: [{ name: 'ids', type: 'bigint', start: '1', increment: '1' }] }),
  );
  expect(await query('insert into boats default values returning id')).toEqual(['8']);
});

test('a stored column that turns computed is a loss, and the other way keeps its values', async () => {
  const [stored, computed] = [
    boats(column('twice', 'integer')),
    boats(column('twice', 'integer', { computedSql: 'id * 2' })),
  ];
  expect(diffModels(stored, computed).losses[0]).toMatch(/boats.twice becomes computed/);
  expect((await change(database, computed, ROW, stored)).losses).toEqual([]);
  expect(await query('update boats set id = 1 returning twice')).toEqual(['14']);
});

test('a changed expression is no loss', async () => {
  const computed = (computedSql: string) => boats(column('n', 'integer', { computedSql }));
  expect((await change(database, computed('id * 2'), ROW, computed('id * 3'))).losses).toEqual([]);
  expect(await query('select n from boats')).toEqual(['21']);
});

test('steps on a new table get no warning, and an index on an old one does', () => {
  const indexed = model([table('boats', [], { indexes: [{ name: 'IX', columns: [{ name: 'id' }] }] })]);
  expect(diffModels(model([]), indexed).warnings).toEqual([]);
  expect(diffModels(boats(), indexed).warnings).toEqual([expect.stringContaining('concurrently: true')]);
});

testNeeding('citext')('an extension comes before its first use and goes after its last', async () => {
  const after = model([table('boats', [column('name', 'citext')])], { extensions: ['citext'] });
  const diff = await change(database, boats(column('name')), `insert into boats values (1, 'Tern')`, after);
  expect(await query(`select name from boats where name = 'TERN'`)).toEqual(['Tern']);
  await diff.revert();
  expect(await query(`select name, (select count(*) from pg_extension where extname = 'citext') from boats`)).toEqual([
    'Tern|0',
  ]);
});

test.each([
  ['a bigserial', column('id', 'bigserial')],
  ['an identity', column('id', 'bigint', { identity: 'always' })],
])('a serial column becomes %s and back, and goes on counting', async (_, after) => {
  const next = () => query('insert into boats default values returning id');
  const diff = await change(database, boats(column('id', 'serial')), 'insert into boats default values', boats(after));
  expect(await next()).toEqual(['2']);
  await diff.revert();
  expect(await next()).toEqual(['3']);
});
