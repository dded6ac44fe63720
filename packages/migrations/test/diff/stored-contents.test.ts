import { diffModels, hasChanges, type StoredModel } from '../../src';
import { change, useDatabase } from '../support/database';
import { column, model, table } from '../support/models';

const database = useDatabase();
const { query } = database;

describe('a hierarchy in one table', () => {
  function boats(type: string, values: Record<string, string>): StoredModel {
    const classes = Object.entries(values).map(([name, value]) => ({
      name,
      strategy: 'tph' as const,
      table: { name: 'boats' },
      discriminator: { column: 'kind', value },
    }));
    return model([table('boats', [column('kind', type)], { entity: 'Boat' })], { classes });
  }
  const before = boats('character varying(5)', { Boat: 'Boat', Yacht: 'Yacht' });
  const ROWS = `insert into boats values (1, 'Boat'), (2, 'Yacht')`;
  const kinds = () => query('select kind from boats order by id');

  test('gives existing rows their class when it gets its first subclass', async () => {
    const alone = model([table('boats', [], { entity: 'Boat' })]);
    const diff = await change(database, alone, 'insert into boats values (1)', before);
    expect([diff.fillQuestions, await kinds()]).toEqual([[], ['Boat']]);
  });

  test('asks about a renamed class, whose rows would be stranded, and then relabels them', async () => {
    const after = boats('character varying(13)', { Boat: 'Boat', Catamaran: 'Catamaran' });
    expect(diffModels(before, after)).toMatchObject({
      renameQuestions: [{ kind: 'class', from: 'Yacht', candidates: ['Catamaran'] }],
      losses: [expect.stringContaining('The rows of Yacht')],
    });
    const diff = await change(database, before, ROWS, after, { renames: [{ from: 'Yacht', to: 'Catamaran' }] });
    expect([diff.losses, await kinds()]).toEqual([[], ['Boat', 'Catamaran']]);
    await diff.revert();
    expect(await kinds()).toEqual(['Boat', 'Yacht']);
  });

  test.each([
    ['character varying(5)', { Boat: 'Yacht', Yacht: 'Boat' }],
    ['integer', { Boat: '1', Yacht: '2' }],
  ])('follows classes whose values become %s %j', async (type, values) => {
    await change(database, before, ROWS, boats(type, values));
    expect(await kinds()).toEqual(Object.values(values));
  });

  test('records a new class though no step is needed', () => {
    const diff = diffModels(before, boats('character varying(5)', { Boat: 'Boat', Yacht: 'Yacht', Tug: 'Tug' }));
    expect([diff.up, hasChanges(diff)]).toEqual([[], true]);
  });
});

test('a changed inheritance strategy is a loss, even where no column is dropped', () => {
  const mapped = (strategy: 'tpt' | 'tpc') =>
    model([table('boats'), table('yachts')], { classes: [{ name: 'Yacht', strategy, table: { name: 'yachts' } }] });
  expect(diffModels(mapped('tpt'), mapped('tpc')).losses).toEqual([
    expect.stringMatching(/Yacht goes from tpt to tpc/),
  ]);
});

describe('an owned value in JSON', () => {
  function log(by: [string, string], stops: string, port: string, isCollection = true): StoredModel {
    const members = [
      { name: by[0], key: by[1] },
      { name: 'stops', key: stops, shape: { isCollection: true, members: [{ name: 'port', key: port }] } },
    ];
    const documents = [{ table: { name: 'boats' }, column: 'log', isCollection, members }];
    return model([table('boats', [column('log', 'jsonb', { nullable: true })])], { documents });
  }
  const before = log(['by', 'By'], 'Stops', 'Port');

  test('has its keys renamed at every level, and all else kept', async () => {
    const stored = '[{"By": "Ann", "Extra": 1.10, "Stops": [{"Port": "a"}, null, {"Port": "b"}]}, {}, {"Stops": []}]';
    const rows = `insert into boats values (1, '${stored}'), (2, null)`;
    const diff = await change(database, before, rows, log(['by', 'by'], 'stops', 'port'));
    expect(await query('select log from boats order by id')).toEqual([
      '[{"by": "Ann", "Extra": 1.10, "stops": [{"port": "a"}, null, {"port": "b"}]}, {}, {"stops": []}]',
      'null',
    ]);
    await diff.revert();
    expect(await query('select log from boats where id = 1')).toEqual([stored]);
  });

  test('asks about a renamed member', () => {
    const after = log(['author', 'Author'], 'Stops', 'Port');
    expect(diffModels(before, after)).toMatchObject({
      renameQuestions: [{ kind: 'JSON member', from: 'boats.log.by', candidates: ['boats.log.author'] }],
      losses: [expect.stringContaining('boats.log.by is no longer read')],
    });
    expect(diffModels(before, after, { renames: [{ from: 'by', to: 'author' }] })).toMatchObject({
      up: [{ kind: 'renameJsonKeys', path: [null], keys: { By: 'Author' } }],
      losses: [],
    });
  });

  test('that stops being a collection is a loss', () => {
    expect(diffModels(before, log(['by', 'By'], 'Stops', 'Port', false)).losses).toEqual([
      expect.stringContaining('changes its shape'),
    ]);
  });
});

test('a table that becomes excluded from migrations is neither dropped nor created again', () => {
  const diff = diffModels(model([table('boats')]), model([], { excluded: [{ name: 'boats' }] }));
  expect([diff.up, diff.down, hasChanges(diff)]).toEqual([[], [], true]);
});
