import { Column, DbContext, Key, type ModelBuilder, Navigation } from 'keelson';
import { useDatabase } from '../support/database';

class Port {
  @Key() id!: number;
}

class Sailor {
  @Key() id!: number;
  @Navigation(() => [Port]) visited: Port[] = [];
  @Navigation(() => [Port]) wished: Port[] = [];
}

class Link {
  @Column() sailorId!: number;
  @Column() portId!: number;
  @Column({ default: 1 }) stars?: number;
}

class Club extends DbContext {
  sailors = this.set(Sailor);
  ports = this.set(Port);
  visits = this.set(Link, 'visits');

  protected override onModelCreating(model: ModelBuilder): void {
    const sailor = model.entity(Sailor);
    sailor.hasMany('visited').withMany().usingEntity(Link).toTable('visits');
    sailor
      .hasMany('wished')
      .withMany()
      .usingEntity(Link, (join) => join.toTable('wishes').property('stars').hasDefaultValue(5));
  }
}

const t = useDatabase(Club);
const links = () =>
  t.rows(
    `select 'visit', "portId", stars from visits union all select 'wish', "portId", stars from wishes order by 1, 2`,
  );

test('one join class serves two relationships, each in its own table with its own settings', async () => {
  const db = t.open();
  const [oslo, cork] = db.ports.addRange([{}, {}]) as [Port, Port];
  db.sailors.add({ visited: [oslo], wished: [oslo, cork] });
  await db.saveChanges();
  expect(await links()).toEqual([
    ['visit', 1, 1],
    ['wish', 1, 5],
    ['wish', 2, 5],
  ]);

  const other = t.open();
  const sailor = await other.sailors
    .include('visited')
    .include('wished')
    .single((s) => s.wished.any((p) => p.id.eq(2)));
  sailor.visited.push(sailor.wished.pop()!);
  await other.saveChanges();
  expect(await links()).toEqual([
    ['visit', 1, 1],
    ['visit', 2, 1],
    ['wish', 1, 5],
  ]);
});

test('the rows of each are read and written through a set that names the table', async () => {
  const db = t.open();
  const [sailor] = [db.sailors.add({}), db.ports.add({})];
  await db.saveChanges();
  db.visits.add({ sailorId: 1, portId: 1, stars: 3 });
  db.set(Link, 'wishes').add(Object.assign(new Link(), { sailorId: 1, portId: 1 }));
  await db.saveChanges();
  expect([sailor.visited.length, sailor.wished.length, db.visits.local.length]).toEqual([1, 1, 1]);

  const other = t.open();
  (await other.set(Link, 'wishes').single((link) => link.stars.eq(5))).stars = 4;
  other.remove((await other.visits.find(1, 1))!);
  await other.saveChanges();
  expect(await links()).toEqual([['wish', 1, 4]]);
});

test('the class alone does not say which table is meant', async () => {
  const remedy = /Link joins several relationships.*set\(Link, 'visits'\)/;
  expect(() => t.open().add(new Link())).toThrow(remedy);
  await expect(t.open().set(Link, 'vistis').toArray()).rejects.toThrow(/no table 'vistis'.*visits/);
});
