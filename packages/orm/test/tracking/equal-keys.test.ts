import { DbContext, type DbContextOptions, EntityState, Key, type ModelBuilder, Navigation, type Ref } from 'keelson';
import { createTestDatabase } from 'keelson/testing';
import { Client } from 'pg';
import { failureOf } from '../support/database';

const BLIND = `create collation blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)`;

function contextWith(configure: (key: any) => void, type: unknown = String) {
  class Account {
    @Key() code!: any;
    name = '';
    @Navigation(() => [Order]) orders: Order[] = [];
    @Navigation(() => [Group]) groups: Group[] = [];
  }
  class Order {
    @Key() id!: number;
    @Navigation(() => Account) account!: Ref<Account>;
  }
  class Group {
    @Key() id!: number;
    @Navigation(() => [Account]) accounts: Account[] = [];
  }
  Reflect.defineMetadata('design:type', type, Account.prototype, 'code');
  return class extends DbContext {
    accounts = this.set(Account);
    orders = this.set(Order);
    groups = this.set(Group);
    protected override onModelCreating(model: ModelBuilder): void {
      configure(model.entity(Account).property('code'));
      model.entity(Account).hasMany('groups').withMany('accounts').usingEntity('links');
    }
  };
}

async function setUp<C extends DbContext>(Context: new (options: DbContextOptions) => C) {
  const database = await createTestDatabase();
  const client = new Client(database.url);
  await client.connect();
  const open = () => new Context({ connection: database.url });
  await client.query(`create extension citext; ${BLIND}; ${open().database.createScript()}`);
  const rows = async (text: string, ...values: unknown[]) =>
    (await client.query({ text, values, rowMode: 'array' })).rows;
  return { open, rows, [Symbol.asyncDispose]: () => client.end().then(() => database.drop()) };
}

describe.each([
  { kind: 'citext', stored: 'Ann', other: 'aNN', Context: contextWith((key) => key.hasColumnType('citext')) },
  { kind: 'char(n)', stored: 'ab  ', other: 'ab', Context: contextWith((key) => key.hasColumnType('char(4)')) },
  { kind: 'collated', stored: 'Émile', other: 'emile', Context: contextWith((key) => key.useCollation('blind')) },
])('a $kind key in two spellings', ({ stored, other, Context }) => {
  async function seeded() {
    const fixture = await setUp(Context);
    await fixture.rows(`insert into accounts values ($1, 'a')`, stored);
    await fixture.rows('insert into groups default values');
    await fixture.rows('insert into orders ("accountCode") values ($1)', other);
    await fixture.rows('insert into links ("accountsCode", "groupsId") values ($1, 1)', other);
    return fixture;
  }

  test('is one key to includes, in both directions and across a many-to-many', async () => {
    await using fixture = await seeded();
    const [db, second] = [fixture.open(), fixture.open()];
    const account = await db.accounts.include('orders').include('groups').single();
    expect([account.orders.length, account.groups.length]).toEqual([1, 1]);
    expect((await second.orders.include('account').single()).account.code).toBe(stored);
    expect([await db.saveChanges(), await second.saveChanges()]).toEqual([0, 0]);
  });

  test('has one instance, whether it is found or attached', async () => {
    await using fixture = await seeded();
    const [db, second, third] = [fixture.open(), fixture.open(), fixture.open()];
    expect(await db.accounts.single()).toBe(await db.accounts.find(other));
    const attached = second.accounts.attach({ code: other });
    expect(await second.accounts.single()).toBe(attached);
    await third.accounts.single();
    const saveSecondInstance = async () => third.accounts.update({ code: other }) && third.saveChanges();
    expect((await failureOf(saveSecondInstance())).message).toMatch(/already tracked/);
  });
});

test('keys within one millisecond are two, in includes, finds, reloads, moves and deletes', async () => {
  await using fixture = await setUp(contextWith(() => {}, Date));
  const { open, rows } = fixture;
  await rows(`insert into accounts values ('2026-01-01 10:00:00.1234Z', 'a'), ('2026-01-01 10:00:00.123Z', 'b')`);
  await rows(`insert into orders ("accountCode") values ('2026-01-01 10:00:00.1234Z')`);
  const db = open();
  const [a, b] = await db.accounts.include('orders').orderBy('name').toArray();
  expect([a!.orders.length, b!.orders.length, await db.accounts.find(a!.code)]).toEqual([1, 0, a]);
  await db.entry(a!).reload();
  expect([db.entry(a!).state, a!.name]).toEqual([EntityState.Unchanged, 'a']);
  b!.orders.push(a!.orders[0]!);
  db.orders.add({ account: a });
  await db.saveChanges();
  expect(await rows(`select to_char("accountCode", 'US') from orders order by id`)).toEqual([['123000'], ['123400']]);
  const other = open();
  other.remove(await other.accounts.asNoTracking().where({ name: 'a' }).single());
  await other.saveChanges();
  expect(await rows('select name from accounts')).toEqual([['b']]);
});
