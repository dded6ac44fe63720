import type pg from 'pg';
import * as vocabulary from './vocabulary.ts';

type Row = Record<string, string | number>;

/** Fills the tables with the same rows every time. Scale 1 is 1.5 million orders, of one to seven lines each. */
export async function generate(pool: pg.Pool, scale: number): Promise<void> {
  const { between, pick, money, comment } = randomValues(20_260_401);
  const [suppliers, parts, customers, orders] = [10_000, 200_000, 150_000, 1_500_000].map((rows) =>
    Math.ceil(rows * scale),
  );
  const supplierOf = (part: number, nth: number): number => 1 + ((part + nth * Math.floor(suppliers / 4)) % suppliers);
  const trader = (kind: string, id: number): Row => {
    const nation = between(1, 25);
    const phone = `${nation + 9}-${between(100, 999)}-${between(1000, 9999)}`;
    const name = `${kind}#${String(id).padStart(9, '0')}`;
    return { id, name, address: comment(), phone, balance: money(-999, 9999), comment: comment(), nation_id: nation };
  };
  const insert = async (table: string, rows: readonly Row[]): Promise<void> => {
    await pool.query(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
      JSON.stringify(rows),
    ]);
  };
  const fill = async (
    table: string,
    count: number,
    rowsOf: (id: number) => Row | Row[],
    after?: () => Promise<void>,
  ) => {
    for (let start = 0; start < count; start += 5000) {
      await insert(
        table,
        Array.from({ length: Math.min(5000, count - start) }, (_, at) => rowsOf(start + at + 1)).flat(),
      );
      await after?.();
    }
  };

  await fill('regions', 5, (id) => ({ id, name: vocabulary.REGIONS[id - 1] }));
  await fill('nations', 25, (id) => ({ id, name: vocabulary.NATIONS[id - 1], region_id: Math.ceil(id / 5) }));
  await fill('suppliers', suppliers, (id) => trader('Supplier', id));
  await fill('customers', customers, (id) => ({ ...trader('Customer', id), segment: pick(vocabulary.SEGMENTS) }));
  await fill('parts', parts, (id) => {
    const maker = between(1, 5);
    const [type, container] = [vocabulary.TYPE_PARTS, vocabulary.CONTAINER_PARTS].map((lists) =>
      lists.map(pick).join(' '),
    );
    const name = Array.from({ length: 5 }, () => pick(vocabulary.COLOURS)).join(' ');
    return {
      id,
      name,
      maker: `Manufacturer#${maker}`,
      brand: `Brand#${maker}${between(1, 5)}`,
      type,
      size: between(1, 50),
      container,
    };
  });
  await fill('offers', parts, (id) =>
    [0, 1, 2, 3].map((nth) => ({
      part_id: id,
      supplier_id: supplierOf(id, nth),
      available: between(1, 9999),
      cost: money(1, 1000),
    })),
  );

  const lineOf = (order: number, number: number, ordered: number): Row => {
    const [part, quantity, shipped] = [between(1, parts), between(1, 50), ordered + between(1, 121)];
    const received = shipped + between(1, 30);
    return {
      ...{ order_id: order, number, part_id: part, supplier_id: supplierOf(part, between(0, 3)), quantity },
      ...{ price: (quantity * (900 + (part % 1000) * 1.01)).toFixed(2), discount: money(0, 0.1), tax: money(0, 0.08) },
      ...{ return_flag: received > TODAY ? 'N' : pick(['R', 'A']), status: shipped > TODAY ? 'O' : 'F' },
      ...{ shipped: dayAt(shipped), committed: dayAt(ordered + between(30, 90)), received: dayAt(received) },
      ...{ instruction: pick(vocabulary.INSTRUCTIONS), mode: pick(vocabulary.MODES) },
    };
  };
  const lines: Row[] = [];
  const orderOf = (id: number): Row => {
    const ordered = between(0, 2405);
    const own = Array.from({ length: between(1, 7) }, (_, at) => lineOf(id, at + 1, ordered));
    lines.push(...own);
    // Every third customer orders nothing.
    const customer = between(1, customers);
    return {
      ...{ id, customer_id: customer % 3 === 0 ? customer - 1 : customer, date: dayAt(ordered) },
      status: own.every((line) => line.status === own[0].status) ? own[0].status : 'P',
      total: own.reduce((sum, line) => sum + Number(line.price), 0).toFixed(2),
      ...{ priority: pick(vocabulary.PRIORITIES), ship_priority: 0, comment: comment() },
    };
  };
  await fill('orders', orders, orderOf, () => insert('lines', lines.splice(0)));
  await pool.query('vacuum analyze');
}

/** 17 June 1995, in days from the first order. */
const TODAY = 1263;

function dayAt(days: number): string {
  return new Date(Date.UTC(1992, 0, 1 + days)).toISOString().slice(0, 10);
}

function randomValues(seed: number) {
  let state = seed;
  const between = (low: number, high: number): number => {
    state = (state * 48_271) % 2_147_483_647;
    return low + Math.floor((state / 2_147_483_647) * (high - low + 1));
  };
  const pick = (values: readonly string[]): string => values[between(0, values.length - 1)];
  return {
    between,
    pick,
    money: (low: number, high: number): string =>
      (between(Math.round(low * 100), Math.round(high * 100)) / 100).toFixed(2),
    comment: (): string => Array.from({ length: 6 }, () => pick(vocabulary.COMMENT_WORDS)).join(' '),
  };
}
