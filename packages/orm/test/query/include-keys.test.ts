import { type ConventionsBuilder, DbContext, type ReflectedMember } from 'keelson';
import { idsOf, int, many, typesOf, useDatabase } from './harness';

const uuids = ['0194f3a0-0000-7000-8000-00000000000a', '0194f3a0-0000-7000-8000-00000000000b'];

// Each has the keys of two boats, then the same two as the sails spell them.
describe.each<[string, ReflectedMember['kind'], string[], { isIndexed?: boolean; sql: string }]>([
  ['integer', 'integer', ['-1', '0', '-1', '0'], { sql: '= any' }],
  ['integer without an index', 'integer', ['1', '2', '1', '2'], { isIndexed: false, sql: 'lateral' }],
  [
    'bigint',
    'bigint',
    ['9007199254740992', '9007199254740993', '9007199254740992', '9007199254740993'],
    { sql: '= any' },
  ],
  ['uuid', 'uuid', [...uuids, ...uuids.map((uuid) => uuid.toUpperCase())], { sql: '= any' }],
  ['decimal', 'decimal', ['1.0', '2', '1.00', '2.0'], { sql: 'lateral' }],
])('under a key of type %s', (_name, kind, [first, second, firstAgain, secondAgain], { isIndexed = true, sql }) => {
  class Sail {
    id!: number;
  }
  class Boat {
    sails: Sail[] = [];
  }
  class Marina extends DbContext {
    boats = this.set(Boat);
    sails = this.set(Sail);

    protected override configureConventions(conventions: ConventionsBuilder) {
      if (!isIndexed) conventions.remove('foreignKeyIndex');
      conventions.useTypes(
        typesOf([
          [Boat, { id: { kind }, sails: many(Sail) }],
          [Sail, { id: int, boatId: { kind, nullable: true } }],
        ]),
      );
    }
  }
  const t = useDatabase(
    Marina,
    `insert into boats values ('${first}'), ('${second}');
     insert into sails (id, "boatId") values (4, '${firstAgain}'), (3, '${secondAgain}'), (2, null), (1, '${firstAgain}')`,
  );

  test('each parent gets its own children, in key order', async () => {
    const boats = await t.db.boats.asNoTracking().orderBy('id').include('sails').toArray();
    expect(boats.map((boat) => idsOf(boat.sails))).toEqual([[1, 4], [3]]);
    expect(t.sent[1]).toContain(sql);
  });

  test('a lone parent gets its children without an array, which Postgres would plan anew each time', async () => {
    const boats = t.db.boats.asNoTracking().orderBy('id').include('sails');
    expect([idsOf((await boats.first()).sails), idsOf((await boats.skip(1).first()).sails)]).toEqual([[1, 4], [3]]);
    expect(t.sent[1]).toContain(sql === '= any' ? '"boatId" = $1' : sql);
  });
});
