import { Column, DbContext, Key, type ModelBuilder, OperationCanceledError } from 'keelson';
import { failureOf, useDatabase } from '../support/database';
import { newCustomer, Sales } from '../support/orders';

describe('in one tick', () => {
  const database = useDatabase(Sales);
  beforeEach(async () => {
    const db = database.open();
    const [rush, hidden] = db.labels.addRange([{ name: 'rush' }, { name: 'hidden' }]);
    const [ann] = db.customers.addRange([newCustomer('Ann'), newCustomer('Bo')]);
    for (const order of ann!.orders) order.labels.push(rush!, hidden!);
    db.orders.add({ note: 'no customer' });
    await db.saveChanges();
    database.sent();
  });

  test('finds share a statement at any depth of promises, and a key that is asked for twice gives one instance', async () => {
    const db = database.open();
    const later = async (id: number, depth: number): Promise<unknown> => {
      for (let turn = 0; turn < depth; turn++) await null;
      return db.customers.find(id);
    };
    const found = await Promise.all([later(2, 0), later(9, 3), later(1, 20), later(2, 7)]);
    expect(found).toMatchObject([{ name: 'Bo' }, null, { name: 'Ann' }, { name: 'Bo' }]);
    expect(found[0]).toBe(found[3]);
    expect(database.sent()).toHaveLength(1);
  });

  test('each find has the filter values and the signal that it was called with', async () => {
    const db = database.open();
    const before = [db.labels.find(1), db.labels.find(2)];
    db.hiddenName = 'rush';
    const after = [db.labels.find(1), db.labels.find(2), failureOf(db.labels.find(2, { signal: AbortSignal.abort() }))];
    expect(await Promise.all([...before, ...after])).toMatchObject([
      { name: 'rush' },
      null,
      null,
      { name: 'hidden' },
      expect.any(OperationCanceledError),
    ]);
  });

  test('a find keeps its place before later work, and stays in or out of its transaction', async () => {
    const db = database.open();
    let unawaited: Promise<unknown> | undefined;
    const outside = db.lines.find(1);
    await db.transaction(async () => {
      const [found] = await Promise.all([db.payments.find(1), db.payments.executeDelete({ allRows: true })]);
      expect([found?.amount, await db.payments.find(2)]).toEqual([1, null]);
      unawaited = db.customers.find(1);
    });
    expect(await Promise.all([outside, unawaited])).toMatchObject([{ id: 1 }, { id: 1 }]);
  });

  test('explicit loads of one navigation share a statement', async () => {
    const db = database.open();
    const orders = await db.orders.orderBy((o) => o.id).toArray();
    await Promise.all(orders.map((order) => db.entry(order).collection('lines').load()));
    expect(orders.map(({ lines }) => lines.map(({ quantity }) => quantity).join())).toEqual(
      orders.map(({ customerId }) => (customerId ? '1,2' : '')),
    );
    expect(database.sent()).toHaveLength(2);
    const stopped = db.entry(orders[0]!).collection('payments').load({ signal: AbortSignal.abort() });
    await expect(stopped).rejects.toThrow(OperationCanceledError);
  });

  test.each([true, false])('db.load gives what an include does, in one statement (tracked: %s)', async (isTracked) => {
    const orders = (db: Sales) => (isTracked ? db.orders : db.orders.asNoTracking()).orderBy((o) => o.id);
    const included = await orders(database.open()).include('customer').include('labels').include('lines').toArray();
    const db = database.open();
    const loaded = await orders(db).toArray();
    database.sent();
    await db.load(loaded, (o) => o.customer);
    await db.load(new Set(loaded), 'labels');
    await db.load(loaded, (o) => o.lines);
    await db.load([], 'lines' as never);
    expect(loaded).toEqual(included);
    expect(loaded.flatMap(({ labels }) => labels.map(({ name }) => name))).toEqual(['rush', 'rush']);
    expect(await db.saveChanges()).toBe(0);
    expect(database.sent()).toHaveLength(3);
  });

  test('db.load refuses what is not a navigation of entities', async () => {
    const db = database.open();
    const order = await db.orders.first();
    await expect(db.load([order], 'line' as never)).rejects.toThrow(/no navigation "line".*lines/);
    await expect(db.load(order as never, 'lines' as never)).rejects.toThrow(/iterable/);
    await expect(db.load([order, null as never], 'lines')).rejects.toThrow(/given null/);
  });
});

describe('keys that Postgres compares in its own way', () => {
  class Host {
    @Column() @Key() address!: string;
    @Column() load!: number;
  }
  class Network extends DbContext {
    hosts = this.set(Host);
    protected override onModelCreating(model: ModelBuilder): void {
      model.entity(Host).property('address').hasColumnType('inet');
      model.entity(Host).property('load').hasColumnType('bigint');
    }
  }
  const database = useDatabase(Network);
  beforeEach(() => database.rows(`insert into hosts values ('::1', 1), ('::2', 9007199254740993)`));
  const outcomes = async (...keys: string[]) => {
    const db = database.open();
    const settled = await Promise.allSettled(keys.map((key) => db.hosts.find(key)));
    return settled.map((each) => (each.status === 'fulfilled' ? each.value?.load : each.reason.name));
  };

  test('another spelling finds the row, and a row that cannot be read fails only its own caller', async () => {
    expect(await outcomes('0::0:1', '::2', '::3')).toEqual([1, 'ValueError', undefined]);
  });

  test("a key that the column's type refuses fails only its own caller", async () => {
    expect(await outcomes('::1', 'nonsense')).toEqual([1, 'DatabaseError']);
  });
});
