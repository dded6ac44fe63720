import {
  AlternateKey,
  Column,
  ConcurrencyCheck,
  ConcurrencyError,
  DbContext,
  type DbSet,
  Hidden,
  Key,
  type MergeOptions,
  type ModelBuilder,
  Navigation,
  Optional,
  PrimaryKey,
  type ValidationError,
} from '@keelson/orm';
import { failureOf, useDatabase } from '../support/database';
import { overTheWire } from './tracker-app';

class Money {
  constructor(readonly cents: number) {}
}

abstract class Item {
  @Key() id!: number;
  @Column() kind!: string;
  @Column() orderNumber!: string;
}
class Goods extends Item {
  @Column() weight!: number;
}
class Service extends Item {
  @Column() hours!: number;
}

@PrimaryKey('orderNumber', 'position')
class Step {
  @Column() orderNumber!: string;
  @Column() position!: number;
  @Column() text!: string;
}

class Parcel {
  @Key() code!: string;
  @Column() orderNumber!: string;
}

class Invoice {
  @Key() id!: number;
  @Column() orderNumber!: string;
  @Column() payer!: string;
  @Hidden() @Optional() score?: number;
}

class Remark {
  @Column() text!: string;
}

@AlternateKey('handle')
class Customer {
  @Hidden() @Key() id!: number;
  @Column() handle!: string;
}

class Order {
  @Key() number!: string;
  @ConcurrencyCheck() revision: number = 1;
  @Optional() total?: Money;
  @Column({ type: 'integer[]' }) sizes: number[] = [];
  #note = '';
  @Navigation(() => [Item]) items: Item[] = [];
  @Navigation(() => [Step]) steps: Set<Step> = new Set();
  @Navigation(() => [Parcel]) parcels: Parcel[] = [];
  @Navigation(() => [Remark]) remarks: Remark[] = [];
  @Optional() @Navigation(() => Invoice) invoice?: Invoice;
  @Navigation(() => Customer) customer!: Customer;

  @Column() get note(): string {
    return this.#note;
  }
  set note(text: string) {
    if (text === 'forbidden') throw new RangeError('No.');
    this.#note = text;
  }
}

class Shop extends DbContext {
  orders = this.set(Order);
  customers = this.set(Customer);

  protected override onModelCreating(model: ModelBuilder): void {
    const order = model.entity(Order);
    order.ownsMany((o) => o.remarks);
    order.hasOne('invoice').withOne().hasForeignKey(Invoice, 'orderNumber');
    order.property('total').hasConversion({
      type: 'integer',
      toDatabase: (money: Money) => money.cents,
      fromDatabase: (cents: number) => new Money(cents),
    });
    model.entity(Item).hasDiscriminator('kind').hasValue(Goods, 'goods').hasValue(Service, 'service');
  }
}

const { open, rows, sent } = useDatabase(Shop);
const include = ['items', 'steps', 'parcels', 'invoice', 'customer'];

async function save(body: unknown, options: MergeOptions = { include }): Promise<any> {
  const db = open();
  const order = await (db.orders as DbSet<Order>).merge(body, options);
  await db.saveChanges();
  return overTheWire(db.toJson(order));
}

async function failuresOf(body: unknown, options?: MergeOptions): Promise<string[]> {
  const { failures }: ValidationError = await failureOf(save(body, options));
  return failures.map(({ member, rule }) => `${member} ${rule}`);
}

const first = {
  number: 'A',
  total: 1250,
  sizes: [1, 2],
  items: [
    { kind: 'goods', weight: 3 },
    { kind: 'service', hours: 2 },
  ],
  steps: [
    { position: 1, text: 'pack' },
    { position: 2, text: 'ship' },
  ],
  parcels: [{ code: 'P1' }],
  remarks: [{ text: 'fragile' }],
  invoice: { payer: 'Ann' },
  customer: { handle: 'ann' },
};

beforeEach(async () => {
  const db = open();
  db.customers.addRange([{ handle: 'ann' }, { handle: 'bo' }]);
  await db.saveChanges();
});

test('each shape is added, and can be sent back without a write', async () => {
  const json = await save(first);
  expect(json).toMatchObject(first);
  expect(json.customer).toEqual({ handle: 'ann' });
  sent();
  expect(await save(json)).toEqual(json);
  expect(sent().filter((sql) => !sql.startsWith('select'))).toEqual([]);
});

test("a schema's output, with its instances, is a body too", async () => {
  const result = open().orders.schema({ for: 'create', include })['~standard'].validate(first);
  expect(result).toMatchObject({ value: { total: new Money(1250) } });
  expect(await save('value' in result && result.value)).toMatchObject(first);
});

test('each shape is changed in its own way', async () => {
  await save(first);
  await rows('update "Invoice" set score = 7');
  const json = await save({
    number: 'A',
    items: [{ id: 2, hours: 5 }],
    steps: [{ position: 2 }, { position: 3, text: 'bill' }],
    remarks: [{ text: 'one' }, { text: 'two' }],
    invoice: { payer: 'Bo' },
    customer: 'bo',
  });
  const db = open();
  const stored = await include.reduce((query, path) => query.include(path), db.orders.asNoTracking()).single();
  expect(overTheWire(db.toJson(stored))).toEqual(json);
  expect(json).toMatchObject({
    items: [{ id: 2, kind: 'service', hours: 5 }],
    steps: [{ text: 'ship' }, { text: 'bill' }],
    parcels: [{ code: 'P1' }],
    remarks: [{ text: 'one' }, { text: 'two' }],
    customer: { handle: 'bo' },
  });
  expect(await rows('select id, payer, score from "Invoice"')).toEqual([[1, 'Bo', 7]]);
  expect((await save({ number: 'A', invoice: null })).invoice).toBeNull();
  expect(await rows('select id from "Invoice"')).toEqual([]);
});

test('a class must be known, cannot change, and has only its own members', async () => {
  await save(first);
  const items = [{ kind: 'goods' }, { kind: 'gift' }, { id: 1, kind: 'service' }, { id: 2, weight: 1 }];
  expect(await failuresOf({ number: 'A', items })).toEqual([
    'items[0].weight required',
    'items[1].kind value',
    'items[2].kind value',
    'items[3].weight unknown',
  ]);
});

test("a key that the client chooses adds a row, unless it is another parent's, or the body only creates", async () => {
  await save(first);
  expect(await failuresOf({ number: 'B', parcels: [{ code: 'P1' }], customer: 'bo' })).toEqual([
    'parcels[0] duplicate',
  ]);
  expect(await failuresOf(first, { for: 'create', include })).toEqual([' duplicate']);
  expect(await failuresOf({ number: 'B' }, { for: 'update' })).toEqual([' notFound']);
  expect(await failuresOf({ steps: [{ text: 'x' }] })).toEqual([
    'steps[0].position required',
    'number required',
    'customer required',
  ]);
});

test("the application's token is compared, and is neither written nor moved", async () => {
  await save(first);
  expect(await failureOf(save({ number: 'A', revision: 2 }))).toBeInstanceOf(ConcurrencyError);
  expect(await save({ number: 'A', revision: 1, steps: [] })).toMatchObject({ revision: 1, steps: [] });
});

test('a setter that throws leaves every member as it was', async () => {
  await save(first);
  const db = open();
  await expect(db.orders.merge({ number: 'A', total: 1, note: 'forbidden', steps: [] }, { include })).rejects.toThrow(
    'No.',
  );
  expect([db.changeTracker.hasChanges(), db.orders.local[0]?.total]).toEqual([false, new Money(1250)]);
});
