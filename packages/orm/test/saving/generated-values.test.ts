import { Column, DbContext, type ModelBuilder, Navigation, Optional, type Ref, ValueError } from 'keelson';
import { useDatabase } from '../support/database';

class Ticket {
  @Column({ type: 'uuid' }) id!: string;
  @Column() seat!: number;
  @Column() isLive: boolean = true;
  @Column({ type: 'bigint' }) scaled!: number;
}

class Folder {
  @Column() id!: number;
  @Column() name!: string;
  @Navigation(() => Folder) @Optional() parent?: Ref<Folder>;
}

class Summary {
  @Column() id!: number;
}

class Office extends DbContext {
  tickets = this.set(Ticket);
  folders = this.set(Folder);
  summaries = this.set(Summary);

  protected override onModelCreating(model: ModelBuilder): void {
    const ticket = model.entity(Ticket);
    ticket.property('id').hasDefaultValueSql('gen_random_uuid()');
    ticket.property('scaled').hasComputedColumnSql('seat * 100000000000001');
    ticket.hasIndex('seat').isUnique().hasFilter('"isLive"');
    model.entity(Folder).property('id').useIdentityAlwaysColumn();
    model.entity(Summary).toView('summaries');
  }
}

const { open, rows, sent } = useDatabase(Office);

test('random keys from the database land on their own objects, without a statement for each', async () => {
  const db = open();
  const tickets = db.tickets.addRange([1, 2, 3, 4].map((seat) => ({ seat })));
  await db.saveChanges();
  expect(sent()).toHaveLength(2);
  expect(await rows('select id, scaled::text from tickets order by seat')).toEqual(
    tickets.map((t) => [t.id, `${t.scaled}`]),
  );
});

test('a generated value that a number cannot hold is an error, and nothing is written', async () => {
  const db = open();
  db.tickets.add({ seat: 999 });
  await expect(db.saveChanges()).rejects.toThrow(ValueError);
  expect(await rows('table tickets')).toEqual([]);
});

test('a key that is always generated serves a tree with a shadow foreign key, and cannot be given', async () => {
  const db = open();
  const leaf = db.folders.add({ name: 'leaf', parent: { name: 'root' } });
  await db.saveChanges();
  expect(await rows('select id, "parentId" from folders order by name')).toEqual([
    [leaf.id, leaf.parent!.id],
    [leaf.parent!.id, null],
  ]);
  db.folders.add({ id: 9, name: 'other' });
  await expect(db.saveChanges()).rejects.toThrow(/Folder.id is always generated/);
});

test('a filtered unique index orders a save, and serves an upsert', async () => {
  const db = open();
  const old = db.tickets.add({ seat: 1 });
  await db.saveChanges();
  const live = db.tickets.add({ seat: 1 });
  old.isLive = false;
  await db.saveChanges();
  for (const onConflict of ['update', 'ignore'] as const) {
    expect((await db.tickets.upsert({ seat: 1, isLive: true }, { on: 'seat', onConflict })).id).toBe(live.id);
  }
});

test('a view refuses writes', async () => {
  const db = open();
  expect(() => db.summaries.add({ id: 1 })).toThrow(/Summary is mapped to a view/);
  await expect(db.summaries.upsert({ id: 1 })).rejects.toThrow(/Summary is mapped to a view/);
});
