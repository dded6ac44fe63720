import { Column, DbContext, type ModelBuilder, Navigation } from 'keelson';
import {
  diffModels,
  formatSnapshot,
  hasChanges,
  lineageOf,
  parseSnapshot,
  type Snapshot,
  storedModelOf,
} from '../../src';
import { change, useDatabase } from '../support/database';

const database = useDatabase();
const { query } = database;

type Members = Record<string, string | number>;
type Place = 'column' | 'array' | 'JSON list' | 'JSON member' | 'list in JSON';

/** The context's model, as it comes back from its snapshot. */
function snapshotOf(context: DbContext): Snapshot {
  return parseSnapshot(formatSnapshot({ ...storedModelOf(context.model), parents: [] }), 'snapshot.json');
}

function asFormat1(snapshot: Snapshot): Snapshot {
  return parseSnapshot(formatSnapshot({ ...snapshot, isPartial: true }), 'snapshot.json');
}

function snapshotWith(
  members: Members | undefined,
  {
    columnName = 'tier',
    place = 'column' as Place,
    byName = false,
    type = undefined as unknown,
    seed = undefined as unknown,
  } = {},
): Snapshot {
  const isOwned = place === 'JSON member' || place === 'list in JSON';
  const element = type ?? (typeof Object.values(members ?? {})[0] === 'string' ? String : Number);
  const value = place === 'column' || place === 'JSON member' ? element : [element];
  class Card {
    tier: unknown = undefined;
  }
  class Member {
    @Column() id!: number;
  }
  if (isOwned) Navigation(() => [Card])(Member.prototype as any, 'cards');
  class Club extends DbContext {
    members = this.set(Member);
    protected override onModelCreating(model: ModelBuilder): void {
      const entity: any = model.entity(Member);
      const property = (isOwned ? entity.ownsMany('cards').toJson() : entity).property('tier', value);
      if (members) property.hasEnum(members);
      if (!isOwned) property.hasColumnName(columnName);
      if (place === 'JSON list') property.hasColumnType('jsonb');
      if (byName) property.hasConversion(String);
      if (seed !== undefined) entity.hasData({ id: 9, tier: seed });
    }
  }
  return snapshotOf(new Club());
}

const before = snapshotWith({ Basic: 0, Gold: 1 });

describe('a numeric enum', () => {
  test.each(['tier', 'renamed'])('that is renumbered is a loss, in the column %s', (columnName) => {
    const { losses } = diffModels(before, snapshotWith({ Basic: 0, Silver: 1, Gold: 2 }, { columnName }));
    expect(losses).toEqual([expect.stringContaining(`members.${columnName} is renumbered (Gold from 1 to 2)`)]);
  });

  test('records a member that is added at the end', () => {
    expect(diffModels(before, snapshotWith({ Basic: 0, Gold: 1, Platinum: 2 }))).toMatchObject({
      up: [],
      losses: [],
      notes: ['Platinum is a new enum member in members.tier.'],
    });
  });

  test('has not changed when only the order of its members has', () => {
    expect(hasChanges(diffModels(before, snapshotWith({ Gold: 1, Basic: 0 })))).toBe(false);
  });
});

describe.each<[Place, string, (a: string, b: string) => string]>([
  ['column', 'tier', (a) => a.replaceAll('"', '')],
  ['array', 'tier', (a, b) => `{${a},${b},NULL}`.replaceAll('"', '')],
  ['JSON list', 'tier', (a, b) => `[${a}, ${b}, null]`],
  ['JSON member', 'cards', (a, b) => `[{"tier": ${a}}, {"tier": ${b}}, {}]`],
  ['list in JSON', 'cards', (a, b) => `[{"tier": [${a}, ${b}]}, {"tier": null}]`],
])('an enum in a %s', (place, column, stored) => {
  const subject = column === 'tier' ? 'members.tier' : 'members.cards.tier';
  const row = (a: string, b: string) => `insert into members (id, ${column}) values (1, '${stored(a, b)}')`;
  const numbers = () => snapshotWith({ Basic: 0, Gold: 1 }, { place });
  const texts = (gold: string) => snapshotWith({ Basic: 'basic', Gold: gold }, { place });

  test.each<[string, () => Snapshot, () => Snapshot, [string, string], [string, string]]>([
    ['numbers are swapped', numbers, () => snapshotWith({ Gold: 0, Basic: 1 }, { place }), ['1', '0'], ['0', '1']],
    [
      'numbers become names',
      numbers,
      () => snapshotWith({ Basic: 0, Gold: 1 }, { place, byName: true }),
      ['1', '0'],
      ['"Gold"', '"Basic"'],
    ],
    ['text changes', () => texts('gold'), () => texts('golden'), ['"gold"', '"basic"'], ['"golden"', '"basic"']],
  ])('whose %s is asked about, and converted both ways', async (_, from, to, old, now) => {
    expect(diffModels(from(), to())).toMatchObject({
      losses: [expect.stringContaining(subject)],
      convertQuestions: [{ subject }],
    });
    const diff = await change(database, from(), row(...old), to(), { conversions: [subject] });
    expect(diff.losses).toEqual([]);
    expect(await query(`select ${column} from members`)).toEqual([stored(...now)]);
    await diff.revert();
    expect(await query(`select ${column} from members`)).toEqual([stored(...old)]);
  });

  test('whose member is replaced by another of the same number is asked about', () => {
    const replaced = snapshotWith({ Basic: 0, Admin: 1 }, { place });
    expect(diffModels(numbers(), replaced)).toMatchObject({
      renameQuestions: [{ from: `${subject}.Gold`, candidates: [`${subject}.Admin`] }],
      losses: [expect.stringMatching(/Gold is gone .* would read as Admin/)],
    });
    expect(diffModels(numbers(), replaced, { renames: [{ from: 'Gold', to: 'Admin' }] })).toMatchObject({
      up: [],
      losses: [],
    });
  });

  test('is not converted while a row holds a value that another member takes', async () => {
    const attempt = change(database, numbers(), row('0', '1'), snapshotWith({ Gold: 0 }, { place }), {
      conversions: [subject],
    });
    await expect(attempt).rejects.toThrow(/now stands for another member/);
  });

  test('is no change from a snapshot in format 1', () => {
    for (const model of [numbers(), texts('gold')]) expect(hasChanges(diffModels(asFormat1(model), model))).toBe(false);
  });
});

test("a union's value that is said to be renamed is converted", async () => {
  const [from, to] = [snapshotWith({ open: 'open', paid: 'paid' }), snapshotWith({ open: 'open', settled: 'settled' })];
  expect(diffModels(from, to).losses).toEqual([expect.stringMatching(/paid is gone .* cannot be read/)]);
  await change(database, from, `insert into members values (1, 'paid')`, to, {
    renames: [{ from: 'paid', to: 'settled' }],
  });
  expect(await query('select tier from members')).toEqual(['settled']);
});

test.each([
  ['column', 1, '1'],
  ['array', [1], '{1}'],
] as const)('a seed row in a %s that keeps its number through a conversion ends with it', async (place, seed, text) => {
  const [from, to] = [
    snapshotWith({ Basic: 0, Gold: 1 }, { place, seed }),
    snapshotWith({ Basic: 0, Silver: 1, Gold: 2 }, { place, seed }),
  ];
  await change(database, from, '', to, { conversions: ['tier'] });
  expect(await query('select tier from members')).toEqual([text]);
});

test.each([
  ['index one_gold', 'create unique index one_gold on members (id) where tier = 1'],
  ['view gold', 'create view gold as select id from members where tier = 1'],
  ['constraint gold', 'alter table members add constraint gold check (tier < 2 or id > 100)'],
  ['policy gold', 'create policy gold on members using (tier in (1, 5))'],
])('a conversion is refused while the %s spells out a value that changes', async (label, byHand) => {
  const harmless = 'create index plain on members (tier); create view everyone as select tier from members';
  const attempt = change(database, before, `${harmless}; ${byHand}`, snapshotWith({ Basic: 0, Gold: 2 }), {
    conversions: ['tier'],
  });
  await expect(attempt).rejects.toThrow(
    new RegExp(`change, and ${label}( on table members)? would go on using the old ones`),
  );
});

test('a conversion in JSON is refused while an index spells out a value that changes', async () => {
  const [from, to] = ['gold', 'golden'].map((Gold) => snapshotWith({ Gold }, { place: 'JSON member' })) as [
    Snapshot,
    Snapshot,
  ];
  const byHand = `create index gold on members (id) where cards @> '[{"tier": "gold"}]'`;
  await expect(change(database, from, byHand, to, { conversions: ['tier'] })).rejects.toThrow(/index gold would go on/);
});

test('a snapshot in format 1 still knows its numbers', () => {
  expect(diffModels(asFormat1(before), snapshotWith({ Basic: 0, Admin: 1 })).losses).toHaveLength(1);
});

test('a plain column that becomes an enum is warned of, and refused where numbers would become digits', () => {
  expect(diffModels(snapshotWith(undefined), before).warnings).toEqual([
    expect.stringContaining('now takes only 0, 1'),
  ]);
  expect(diffModels(snapshotWith(undefined), snapshotWith({ A: 0 }, { byName: true })).losses).toEqual([
    expect.stringContaining('digits'),
  ]);
});

test.each<[unknown, unknown, number]>([
  [Number, String, 1],
  [String, Date, 1],
  [Boolean, [Boolean], 1],
  [BigInt, Number, 1],
  [Number, BigInt, 0],
])('a JSON member that goes from %p to %p is a change, with %i losses', (from, to, losses) => {
  const diff = diffModels(
    snapshotWith(undefined, { place: 'JSON member', type: from }),
    snapshotWith(undefined, { place: 'JSON member', type: to }),
  );
  expect([hasChanges(diff), diff.losses.length]).toEqual([true, losses]);
});

describe('a reference', () => {
  function pointingTo(target: 'Pet' | 'Cat' | 'Dog' | 'Team', strategy: 'Tph' | 'Tpt' | 'Tpc' = 'Tph'): Snapshot {
    class Pet {
      @Column() id!: number;
    }
    class Cat extends Pet {}
    class Dog extends Pet {}
    class Team {
      @Column() id!: number;
    }
    const classes = { Pet, Cat, Dog, Team };
    class Badge {
      @Column() id!: number;
      @Navigation(() => classes[target]) holder!: object;
    }
    class Show extends DbContext {
      protected override onModelCreating(model: ModelBuilder): void {
        for (const each of [Cat, Dog, Team, Badge]) model.entity(each);
        model.entity(Pet)[`use${strategy}MappingStrategy`]();
      }
    }
    return snapshotOf(new Show());
  }

  describe.each(['Tph', 'Tpt', 'Tpc'] as const)('under %s', (strategy) => {
    test.each(['Dog', 'Team'] as const)('that goes from Cat to %s is a loss', (target) => {
      const { losses } = diffModels(pointingTo('Cat', strategy), pointingTo(target, strategy));
      expect(losses).toEqual([expect.stringContaining(`holds keys of Cat, which would be read as keys of ${target}`)]);
    });

    test('that goes to a base class is only recorded', () => {
      const diff = diffModels(pointingTo('Cat', strategy), pointingTo('Pet', strategy));
      expect([hasChanges(diff), diff.losses]).toEqual([true, []]);
    });
  });

  test('is judged by its constraint where the snapshot is in format 1', () => {
    expect(diffModels(asFormat1(pointingTo('Team')), pointingTo('Pet')).losses).toEqual([
      expect.stringMatching(/keys of Team \(id\)/),
    ]);
    expect(hasChanges(diffModels(asFormat1(pointingTo('Team')), pointingTo('Team')))).toBe(false);
  });
});

test('two branches that each follow a snapshot in format 1 do not conflict over what both record', () => {
  const model = snapshotWith({ Basic: 'basic' });
  const snapshots = new Map([
    ['1_Old', asFormat1(model)],
    ['2_Ours', { ...model, parents: ['1_Old'] }],
    ['3_Theirs', { ...model, parents: ['1_Old'] }],
  ]);
  const lineage = lineageOf(snapshots);
  expect(lineage.conflicts).toEqual([]);
  expect(diffModels(lineage.model, snapshotWith({ Basic: 'plain' })).losses).toHaveLength(1);
});
