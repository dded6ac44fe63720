import type pg from 'pg';

export const PRODUCTS = 2000;
const MAKERS = 100;
const TAGS = 50;

export interface Named {
  id: string;
  name: string;
}

export interface ProductRow extends Named {
  makerId: string;
  price: string;
  specs: { material: string; weight: number };
  colours: string[];
  size: { width: number; height: number };
}

export interface ListedProduct extends ProductRow {
  maker?: Named;
  tags: Iterable<Named>;
}

/** A product as its table holds it. */
export type FlatProduct = Omit<ProductRow, 'size'> & { size_width: number; size_height: number };

export function flatten({ id, makerId, name, price, specs, colours, size }: ProductRow): FlatProduct {
  return { id, makerId, name, price, specs, colours, size_width: size.width, size_height: size.height };
}

export function unflatten(row: FlatProduct): ProductRow {
  const { id, makerId, name, price, specs, colours } = row;
  return { id, makerId, name, price, specs, colours, size: { width: row.size_width, height: row.size_height } };
}

/** Keys rise with `n`, as version 7 UUIDs do with time. */
export const uuid = (n: number): string => `01900000-0000-7000-8000-${String(n).padStart(12, '0')}`;
const uuidInSql = (n: string): string => `('01900000-0000-7000-8000-' || lpad((${n})::text, 12, '0'))::uuid`;

/** The `n`th product that is not among those seeded. */
export function newProduct(n: number): ProductRow {
  return {
    id: uuid(PRODUCTS + n),
    makerId: uuid(n % MAKERS),
    name: `New product ${n}`,
    price: `${n % 1000}.95`,
    specs: { material: 'oak', weight: n % 40 },
    colours: ['navy', 'white'],
    size: { width: n % 90, height: n % 70 },
  };
}

export function* newProducts(count: number): Generator<ProductRow> {
  for (let n = 0; n < count; n++) yield newProduct(n);
}

/** The change that the job makes, worked out in JavaScript. */
export const nextPrice = (price: string): string => (Number(price) + 1).toFixed(2);

/** Empties the tables and fills them again, with the same keys and values each time. */
export async function seedShop(client: pg.Pool): Promise<void> {
  await client.query(`
    truncate makers, tags, products, "ProductTag";
    insert into makers select ${uuidInSql('n')}, 'Maker ' || n from generate_series(0, ${MAKERS - 1}) n;
    insert into tags select ${uuidInSql('n')}, 'Tag ' || n from generate_series(0, ${TAGS - 1}) n;
    insert into products (id, "makerId", name, price, specs, colours, size_width, size_height)
      select ${uuidInSql('n')}, ${uuidInSql(`n % ${MAKERS}`)}, 'Product ' || n, n % 500 + 0.25,
             jsonb_build_object('material', 'teak', 'weight', n % 30), '{red,green}', n % 80, n % 60
      from generate_series(0, ${PRODUCTS - 1}) n;
    insert into "ProductTag" ("productsId", "tagsId")
      select ${uuidInSql('n')}, ${uuidInSql(`(n + 7 * t) % ${TAGS}`)}
      from generate_series(0, ${PRODUCTS - 1}) n, generate_series(1, 3) t`);
  await client.query('vacuum analyze makers, tags, products, "ProductTag"');
}
