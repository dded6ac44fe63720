import { Column, DbContext, type ModelBuilder, Navigation, Optional } from 'keelson';
import { failureOf, useDatabase } from '../support/database';

class Address {
  @Column() street!: string;
}

class Club {
  @Column() id!: number;
  @Column() name!: string;
  @Navigation(() => Address) office!: Address;
  @Navigation(() => Address) @Optional() annex?: Address;
}

class Register extends DbContext {
  clubs = this.set(Club);

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Club).ownsOne('office').toTable('offices');
    model.entity(Club).ownsOne('annex').toTable('annexes');
  }
}

const { open, rows } = useDatabase(Register);
const missing = { failures: [{ entityName: 'Club', member: 'office', rule: 'required' }] };

async function saveClub() {
  const db = open();
  db.clubs.add({ name: 'Tern', office: { street: 'Quay' } });
  await db.saveChanges();
}

describe('a required owned value in a table of its own', () => {
  test('must be given to a new owner', async () => {
    const db = open();
    db.clubs.add({ name: 'Tern' });
    expect(await failureOf(db.saveChanges())).toMatchObject(missing);
  });

  test('can be replaced, but not taken away', async () => {
    await saveClub();
    const db = open();
    const club = await db.clubs.single();
    club.office = undefined as never;
    expect(await failureOf(db.saveChanges())).toMatchObject(missing);
    club.office = { street: 'Pier' };
    await db.saveChanges();
    expect(await rows('select street from offices')).toEqual([['Pier']]);
  });

  test('is left alone where its owner was attached without it', async () => {
    await saveClub();
    const db = open();
    db.clubs.update({ id: 1, name: 'Gull' });
    await db.saveChanges();
    expect(await rows('select name, street from clubs, offices')).toEqual([['Gull', 'Quay']]);
  });
});
