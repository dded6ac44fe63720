import fc from 'fast-check';
import { describeNeeding } from '../../../testing/test/support/server-features';
import { type ColumnSchema, catchUpSequence, createScript, readCatalogue } from '../../src';
import { marina } from '../support/marina';
import { schema, table, useScratchDatabase } from '../support/scratch';

const db = useScratchDatabase();

describeNeeding('pg_trgm')('createScript', () => {
  it('builds everything that a schema can say, cycles included', async () => {
    await db.run(createScript(marina));
    expect((await readCatalogue(db.session)).schema).toEqual(marina);
  });

  it('leaves the transaction to its caller', async () => {
    await db.session.withConnection((executor) => executor.executeScript(`begin; ${createScript(marina)} rollback`));
    expect((await readCatalogue(db.session)).schema).toEqual(schema({}));
  });

  it('uses a schema that exists already', async () => {
    await db.run('create schema fleet');
    await db.run(createScript(marina));
    expect(await db.rows('select count(*) from fleet.boats')).toEqual([['0']]);
  });

  it('takes seed rows that point forwards, in a cycle, with identity-always keys and unset columns', async () => {
    const [docks, boats] = marina.tables;
    const tables = [
      { ...docks!, rows: [{ id: '4', flagship: '7' }] },
      {
        ...boats!,
        rows: [
          { id: '7', name: 'Tern', dock: '4', rig: 'a\\b' },
          { id: '3', name: 'Auk', dock: '4' } as Record<string, string>,
        ],
      },
    ];
    await db.run(createScript({ ...marina, tables }));
    await db.run(`insert into fleet.boats (name, dock) values ('Gull', 4)`);
    expect(await db.rows('select id, rig from fleet.boats order by id')).toEqual([
      ['3', 'sloop'],
      ['7', 'a\\b'],
      ['8', 'sloop'],
    ]);
  });

  it.each(['on', 'off'])('keeps any name and text as it is, with standard_conforming_strings %s', async (setting) => {
    const unit = fc.constantFrom('"', "'", '\\', '.', ' ', '$$', '$q1$', ';', '--', '%s', 'é', '\n', ' as ', 'a', '$1');
    const text = fc.string({ unit, minLength: 1, maxLength: 8 });
    const property = fc.asyncProperty(text, text, (name, value) =>
      db.session.withConnection(async (executor) => {
        const key = `${name}k`;
        const expected = table(name, {
          schema: name,
          comment: value,
          columns: [
            { name: key, type: 'integer', identity: 'byDefault' },
            { name, type: 'text', comment: value },
          ],
          primaryKey: { name: key, columns: [key] },
          indexes: [{ name: `${name}i`, columns: [{ name }] }],
        });
        const enums = [{ name: `${name}e`, labels: [value] }];
        const script = createScript(
          schema({ enums, tables: [{ ...expected, rows: [{ [key]: '5', [name]: value }] }] }),
        );
        await executor.executeScript(`begin; set local standard_conforming_strings = ${setting}`);
        try {
          await executor.executeScript(script);
          expect((await readCatalogue(executor)).schema).toEqual(schema({ enums, tables: [expected] }));
          const quoted = `"${name.replaceAll('"', '""')}"`;
          expect((await executor.execute(`select * from ${quoted}.${quoted}`)).rows).toEqual([['5', value]]);
        } finally {
          await executor.executeScript('rollback');
        }
      }),
    );
    await fc.assert(property, { seed: 6, numRuns: 15 });
  });

  it('closes a bracket after SQL that ends in a comment', async () => {
    const checks = [{ name: 'positive', sql: 'n > 0 -- never zero' }];
    await db.run(createScript(schema({ tables: [table('t', { columns: [{ name: 'n', type: 'integer' }], checks })] })));
    await expect(db.run('insert into t values (0)')).rejects.toThrow('positive');
  });
});

describe('a sequence behind seeded values', () => {
  const drawn: ColumnSchema = { name: 'id', type: 'integer', defaultSql: `nextval('"S"')` };
  const seeded = (name: string, column: ColumnSchema, ...ids: number[]) =>
    table(name, { columns: [column], rows: ids.map((id) => ({ id: String(id) })) });
  const next = (name: string) => db.rows(`insert into ${name} default values returning id`);

  it.each([
    ['the first value', '1', '1', [1], '2'],
    ['values in any order', '1', '1', [9, 3], '10'],
    ['values before the start', '1000', '5', [7], '1000'],
    ['negative values', '1', '1', [-4], '1'],
    ['a value between two steps', '1000', '5', [1007], '1010'],
    ['a falling sequence', '-1', '-1', [-6, -2, 40], '-7'],
  ])('goes on after %s', async (_, start, increment, ids, expected) => {
    const sequences = [{ name: 'S', type: 'bigint' as const, start, increment }];
    await db.run(createScript(schema({ sequences, tables: [seeded('a', drawn, ...ids)] })));
    expect(await next('a')).toEqual([[expected]]);
  });

  it('passes the rows of every table that shares it', async () => {
    const sequences = [{ name: 'S', type: 'bigint' as const, start: '1', increment: '1' }];
    await db.run(createScript(schema({ sequences, tables: [seeded('a', drawn, 8), seeded('b', drawn, 2)] })));
    expect(await next('b')).toEqual([['9']]);
  });

  it('passes the rows of a serial column', async () => {
    await db.run(createScript(schema({ tables: [seeded('a', { name: 'id', type: 'serial' }, 8)] })));
    expect(await next('a')).toEqual([['9']]);
  });

  it('never moves back, also when it was restarted and not used since', async () => {
    const column: ColumnSchema = { name: 'id', type: 'integer', identity: 'byDefault' };
    await db.run(createScript(schema({ tables: [seeded('a', column, 3)] })));
    await db.run('alter table a alter id restart with 500');
    await db.run(catchUpSequence({ name: 'a' }, column)!);
    expect(await next('a')).toEqual([['500']]);
  });

  it('accepts the largest value of the type', async () => {
    const column: ColumnSchema = { name: 'id', type: 'integer', identity: 'byDefault' };
    await db.run(createScript(schema({ tables: [seeded('a', column, 2147483647)] })));
    expect(await db.rows('select id from a')).toEqual([['2147483647']]);
  });
});
