import { ConcurrencyError, UniqueViolationError, ValueError } from 'keelson';
import { FaultyProxy } from '../../../postgres/test/support/proxy';
import { failureOf, useDatabase } from '../support/database';
import { newCustomer, Sales } from '../support/orders';

const database = useDatabase(Sales);
let proxy: FaultyProxy;
const open = () => new Sales({ connection: proxy.url });
const tripsOf = (work: (db: Sales) => Promise<unknown>) => proxy.tripsOf(() => work(open()));
const loadOrder = (db: Sales) =>
  db.orders
    .where((o) => o.id.eq(1))
    .include((o) => o.lines)
    .include((o) => o.payments)
    .include((o) => o.labels)
    .single();
const chains = () =>
  database.rows(`select c.name, o.note, l.quantity, d.percent from discounts d join lines l on l.id = d."lineId"
    join orders o on o.id = l."orderId" join customers c on c.id = o."customerId" where c.name = 'Bo' order by d.id`);
const chainsOfBo = [
  ['Bo', 'Bo 1', 1, 11],
  ['Bo', 'Bo 1', 2, 12],
  ['Bo', 'Bo 2', 1, 21],
  ['Bo', 'Bo 2', 2, 22],
];

beforeAll(async () => {
  const url = database.options().connection as string;
  proxy = await FaultyProxy.before({ url, port: Number(new URL(url).port) });
});
afterAll(() => proxy.close());
beforeEach(async () => {
  const db = open();
  db.customers.add(newCustomer('Ann')).orders[0]!.labels.push(db.labels.add({ name: 'rush' }));
  await db.saveChanges();
});
afterEach(() => database.rows('drop function if exists meddle cascade'));

const meddle = (table: string, body: string) =>
  database.rows(`create function meddle() returns trigger language plpgsql as $$ begin ${body}; return new; end $$;
    create trigger meddle before insert on ${table} for each row execute function meddle()`);

describe('round trips', () => {
  test('a row with three included collections takes two, and each further level one', async () => {
    expect(await tripsOf(loadOrder)).toBe(2);
    expect(await tripsOf((db) => db.orders.include('lines.discounts').asSingleQuery().toArray())).toBe(1);
    expect(await tripsOf((db) => db.orders.include('lines.discounts').include('payments').toArray())).toBe(3);
  });

  test('a graph over five tables with generated keys takes three, and its keys follow the order of adding', async () => {
    const db = open();
    const [alone, customer] = db.customers.addRange([{ name: 'Al' }, newCustomer('Bo')]);
    expect(await proxy.tripsOf(() => db.saveChanges())).toBe(3);
    expect([alone!.id, customer!.id, customer!.orders[1]!.lines[1]!.orderId]).toEqual([2, 3, 4]);
    expect(await chains()).toEqual(chainsOfBo);
  });

  test('that load, then changes in four tables under a row version, take four', async () => {
    const trips = await tripsOf(async (db) => {
      const order = await loadOrder(db);
      order.note = 'changed';
      order.lines[0]!.quantity = 9;
      order.payments.push(db.payments.add({ amount: 5 }));
      order.labels.pop();
      expect(await db.saveChanges()).toBe(4);
    });
    expect(trips).toBe(4);
  });

  test('a transaction that locks a row and changes two tables takes three', async () => {
    const work = async (db: Sales) => {
      (await db.customers.forUpdate().first()).name = 'changed';
      db.payments.add({ amount: 5 });
      await db.saveChanges();
    };
    expect(await tripsOf((db) => db.transaction(() => work(db)))).toBe(3);
  });

  test('one row takes one, though its version and time come back', async () => {
    const db = open();
    const order = db.orders.add({ note: 'alone' });
    expect(await proxy.tripsOf(() => db.saveChanges())).toBe(1);
    expect([order.placedAt, order.version]).toEqual([expect.any(Date), expect.any(Number)]);
  });

  test('a hundred finds in one tick take one', async () => {
    expect(await tripsOf((db) => Promise.all(Array.from({ length: 100 }, (_, id) => db.lines.find(id))))).toBe(1);
  });
});

describe('statements that travel together', () => {
  test('report the conflicts of every table, and not the failure of an insert that came after them', async () => {
    await database.rows('create unique index on payments (amount)');
    const db = open();
    const order = await loadOrder(db);
    order.note = 'changed';
    order.lines[0]!.quantity = 9;
    order.lines[1]!.quantity = 9;
    db.payments.add({ amount: 1 });
    await database.rows(`update orders set note = 'theirs'; delete from discounts; delete from lines where id = 2`);
    const error = await failureOf(db.saveChanges());
    expect(error).toBeInstanceOf(ConcurrencyError);
    expect(error.entries.map(({ entity }: { entity: object }) => entity)).toEqual([order, order.lines[1]]);
    await db.entry(order).reload();
    await db.entry(order.lines[1]!).reload();
    await expect(db.saveChanges()).rejects.toThrow(UniqueViolationError);
    expect(await database.rows('select quantity from lines where id = 1')).toEqual([[1]]);
    await database.rows('drop index payments_amount_idx');
  });

  test('give way to a trigger that replaces the keys that were drawn', async () => {
    await meddle('orders', 'new.id := new.id + 1000');
    const db = open();
    const { orders } = db.customers.add(newCustomer('Bo'));
    await db.saveChanges();
    expect(await chains()).toEqual(chainsOfBo);
    expect(orders.map(({ id }) => [id])).toEqual(
      await database.rows('select id from orders where id > 1000 order by id'),
    );
  });

  test('store nothing where a time that comes back cannot be read', async () => {
    await meddle('orders', `new."placedAt" := 'infinity'`);
    const db = open();
    db.orders.add({ note: 'endless' });
    await expect(db.saveChanges()).rejects.toThrow(ValueError);
    expect(await database.rows(`select from orders where note = 'endless'`)).toEqual([]);
  });
});
