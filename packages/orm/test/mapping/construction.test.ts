import { type ConventionsBuilder, DbContext, type ModelBuilder, type ReflectedTypes, toPlain } from 'keelson';
import { useDatabase } from '../support/database';

class Skipper {
  id!: number;
  readonly #name: string;
  private _rank = 0;
  private readonly _licences: Licence[] = [];
  regattas: Regatta[] = [];
  entries: Entry[] = [];

  constructor(name: string) {
    this.#name = name;
  }
  get name(): string {
    return this.#name;
  }
  get rank(): number {
    return this._rank;
  }
  set rank(_: number) {
    throw new Error('Use promote().');
  }
  get licences(): readonly Licence[] {
    return [...this._licences];
  }
  promote(): void {
    this._licences.push(Object.assign(new Licence(), { level: ++this._rank }));
  }
}

class Licence {
  id!: number;
  level!: number;
}

class Regatta {
  id!: number;
  skippers: Skipper[] = [];
}

class Entry {
  skipperId!: number;
  regattaId!: number;
  fee!: number;
}

const integer = { kind: 'integer' } as const;
const types: ReflectedTypes = {
  version: 1,
  classes: () => [
    {
      class: Skipper,
      name: 'Skipper',
      constructorParameters: ['name'],
      members: {
        id: integer,
        _rank: { ...integer, hidden: true },
        _licences: { class: Licence, array: true, hidden: true },
        regattas: { class: Regatta, array: true },
        entries: { class: Entry, array: true },
        name: { kind: 'string', accessor: 'get' },
        rank: { ...integer, accessor: 'get-set' },
        licences: { class: Licence, array: true, accessor: 'get' },
      },
    },
    { class: Licence, name: 'Licence', members: { id: integer, level: integer } },
    { class: Regatta, name: 'Regatta', members: { id: integer, skippers: { class: Skipper, array: true } } },
    { class: Entry, name: 'Entry', members: { skipperId: integer, regattaId: integer, fee: integer } },
  ],
};

class Racing extends DbContext {
  skippers = this.set(Skipper);
  regattas = this.set(Regatta);
  entries = this.set(Entry);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Skipper).property('name');
    model.entity(Skipper).hasMany('licences').withOne();
    model
      .entity(Skipper)
      .hasMany('regattas')
      .withMany('skippers')
      .usingEntity(
        Entry,
        (join) => join.hasOne(Regatta).withMany(),
        (join) => join.hasOne(Skipper).withMany('entries'),
      );
    model.entity(Entry).property('fee').hasDefaultValue(10);
  }
}

const { open, rows } = useDatabase(Racing);

test('constructor arguments, #private state and backing fields round trip', async () => {
  const db = open();
  db.skippers.add({ name: 'Ann' }).promote();
  await db.saveChanges();
  const fresh = open();
  const ann = await fresh.skippers.include('licences').single();
  ann.promote();
  expect(await fresh.saveChanges()).toBe(2);
  expect([ann.name, ann.licences.map(({ id }) => id)]).toEqual(['Ann', [1, 2]]);
  expect(
    await rows('select name, rank, count(*)::int from skippers s join "Licence" on s.id = "skipperId" group by 1, 2'),
  ).toEqual([['Ann', 2, 2]]);
});

test('reload says so when a member has no way to take the stored value', async () => {
  const db = open();
  const ann = db.skippers.add({ name: 'Ann' });
  await db.saveChanges();
  await rows(`update skippers set name = 'Bea'`);
  await expect(db.entry(ann).reload()).rejects.toThrow(/Skipper.name could not be given its stored value/);
});

test('a join class and the collections that skip it follow each other', async () => {
  const db = open();
  const ann = db.skippers.add({ name: 'Ann', regattas: [{}] });
  const second = db.regattas.add({});
  await db.saveChanges();
  expect(toPlain(ann.entries)).toEqual([{ skipperId: 1, regattaId: 1, fee: 10 }]);
  db.entries.add({ skipperId: ann.id, regattaId: second.id, fee: 25 });
  expect(second.skippers).toEqual([ann]);
  ann.entries.shift();
  await db.saveChanges();
  expect([ann.regattas, await rows('select "regattaId", fee from entries')]).toEqual([[second], [[2, 25]]]);
});

test("toPlain respects a class's toJSON", () => {
  const user = { name: 'Ann', password: 'secret', toJSON: () => ({ name: 'Ann' }) };
  expect(toPlain([user])).toEqual([{ name: 'Ann' }]);
});
