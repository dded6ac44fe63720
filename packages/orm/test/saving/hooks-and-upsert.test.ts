import { type EntityEntry, EntityState, type SavedChange } from 'keelson';
import { useDatabase } from '../support/database';
import { Boat, Harbour, launch } from '../support/harbour';

const { open, options, rows } = useDatabase(Harbour);

test('a hook turns a delete into an update, which spares the children; another sees what was written', async () => {
  const seen: string[] = [];
  class Careful extends Harbour {
    protected override onSavingChanges(entries: readonly EntityEntry[]): void {
      for (const entry of entries) {
        if (!(entry.entity instanceof Boat) || entry.state !== EntityState.Deleted) continue;
        entry.state = EntityState.Modified;
        entry.entity.name += ' (sunk)';
        this.tags.add({ label: 'audit' });
      }
    }
    protected override onSavedChanges(changes: readonly SavedChange[]): void {
      seen.push(
        ...changes.map(
          ({ state, entry, modifiedMembers }) => `${state} ${entry.property('id').currentValue} ${modifiedMembers}`,
        ),
      );
    }
  }
  await launch(open());
  const db = new Careful(options());
  db.remove(await db.boats.include('sails').where({ name: 'Tern' }).single());
  await db.saveChanges();
  expect(await rows('select name, area from boats b join sails on b.id = "boatId" and b.id = 1 order by 2')).toEqual([
    ['Tern (sunk)', 10],
    ['Tern (sunk)', 20],
  ]);
  expect(seen).toEqual(['Modified 1 name', 'Added 1 ']);
});

test('a hook that saves is refused rather than left waiting', async () => {
  class Recursive extends Harbour {
    protected override async onSavingChanges(): Promise<void> {
      await this.boats.count();
      await this.saveChanges();
    }
  }
  await expect(new Recursive(options()).saveChanges()).rejects.toThrow(/cannot call saveChanges/);
});

test.each([
  ['update', [7, 8, 9]],
  ['ignore', [null, 8, null]],
] as const)('upsert with %s gives each object the key of its own row', async (onConflict, lengths) => {
  await launch(open());
  const input = [
    { name: 'Gull', length: 7 },
    { name: 'Skua', length: 8 },
    { name: 'Tern', length: 9 },
  ];
  const boats = await open().boats.upsert(input, { on: 'name', onConflict });
  expect(await rows('select id, name, length from boats order by name')).toEqual(
    boats.map(({ id, name }, at) => [id, name, lengths[at]]),
  );
});

test('upsert on the key inserts rows that have none, and updates only the chosen members', async () => {
  await launch(open());
  const [, skua] = await open().boats.upsert([{ id: 1, name: 'Other', length: 5 }, { name: 'Skua' }], {
    update: ['length'],
  });
  expect(await rows('select id, name, length from boats where id <> 2 order by id')).toEqual([
    [1, 'Tern', 5],
    [skua!.id, 'Skua', null],
  ]);
});

test('upsert leaves alone the members that a plain object does not give, whatever the class initialises them to', async () => {
  await rows(`insert into boats (name, length) values ('Tern', 9)`);
  await open().boats.upsert({ name: 'Tern' }, { on: 'name' });
  expect(await rows('select length from boats')).toEqual([[9]]);
});

test('upsert refuses what it cannot do', async () => {
  const { boats } = open();
  await expect(boats.upsert({ name: 'a' }, { on: 'length' })).rejects.toThrow(/has none on just length/);
  await expect(boats.upsert([{ name: 'a' }, { name: 'a' }], { on: 'name' })).rejects.toThrow(
    /two rows with the same Boat.name/,
  );
  await expect(boats.upsert({ name: 'a', sails: [{ area: 1 }] })).rejects.toThrow(/Boat.sails holds more/);
  expect(await rows('table boats')).toEqual([]);
});
