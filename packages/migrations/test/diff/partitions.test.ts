import { findDrift } from '@keelson/schema';
import { diffModels, EMPTY_MODEL } from '../../src';
import { change, useDatabase } from '../support/database';
import { type Configure, harbour, roundTrip } from '../support/harbour';

const scratch = useDatabase();
const ROWS = `insert into boats (id, name) values (1, 'Tern');`;

const partitioned = (bounds: Record<string, string>, ...more: Configure[]) =>
  harbour(
    (boat) => {
      boat.isPartitionedBy('range (id)').hasIndex('name');
      for (const [name, each] of Object.entries(bounds)) boat.hasPartition(name, each);
    },
    ...more,
  );
const low = 'from (0) to (10)';

describe('partitions', () => {
  it('are created with their table, before its seed rows, and go with it', async () => {
    const nested: Configure = (boat) =>
      boat
        .hasPartition('rest', 'default', { partitionBy: 'hash (id)' })
        .hasPartition('all', 'with (modulus 1, remainder 0)', {
          of: 'rest',
          attached: true,
          indexNames: { PK_boats: 'own' },
        })
        .hasData({ id: 1 }, { id: 50 });
    await roundTrip(scratch, [EMPTY_MODEL, partitioned({ low }, nested)]);
  });

  it('are added, and dropped on the way back while they are empty', async () => {
    await roundTrip(scratch, [partitioned({ low }), partitioned({ low, high: 'from (10) to (20)' })], { rows: ROWS });
  });

  it('are detached with their rows, and attached again on the way back', async () => {
    const to = partitioned({}, (boat) => boat.property('flag', 'string'));
    const diff = await change(scratch, partitioned({ low }), ROWS, to);
    expect(diff.losses).toEqual([expect.stringContaining('Partition low is detached')]);
    expect(await scratch.query('select (select count(*) from boats), name from low')).toEqual(['0|Tern']);
    expect(await findDrift(scratch.session, to.schema, { ignoredNames: ['low'] })).toEqual([]);
    await diff.revert();
    expect(await scratch.query('select name from boats')).toEqual(['Tern']);
  });

  it('keep their rows under a new name or new bounds', async () => {
    const from = partitioned({ low, high: 'from (10) to (20)' });
    for (const bounds of [
      { first: low, high: 'from (10) to (20)' },
      { low: 'from (0) to (15)', high: 'from (15) to (20)' },
    ] as Record<string, string>[]) {
      const to = partitioned(bounds);
      expect((await change(scratch, from, ROWS, to)).losses).toEqual([]);
      expect([await scratch.query('select name from boats'), await findDrift(scratch.session, to.schema)]).toEqual([
        ['Tern'],
        [],
      ]);
      await scratch.clear();
    }
  });

  it('stay attached while their table is renamed and changed', async () => {
    const to = partitioned({ low }, (boat) => boat.toTable('ships').property('name', 'string').hasMaxLength(10));
    await change(scratch, partitioned({ low }), ROWS, to);
    expect([await scratch.query('select name from ships'), await findDrift(scratch.session, to.schema)]).toEqual([
      ['Tern'],
      [],
    ]);
  });

  it('cannot be given to a table that exists', () => {
    expect(() => diffModels(harbour(), partitioned({ low }))).toThrow(
      'cannot change how the existing table boats is partitioned',
    );
  });
});
