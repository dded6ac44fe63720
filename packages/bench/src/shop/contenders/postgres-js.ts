import { pipeline } from 'node:stream/promises';
import postgres from 'postgres';
import { nextPrice } from '../data.ts';
import { COLUMNS, copyText, listed, PAGE, type PageRow } from './by-hand.ts';
import { PAGE_SIZE, type ShopContender } from './shop-contender.ts';

export function open(url: string): ShopContender {
  const sql = postgres(url);
  return {
    insertProduct: ({ id, makerId, name, price, specs, colours, size }) => sql`
      insert into products (id, "makerId", name, price, specs, colours, size_width, size_height)
      values (${id}, ${makerId}, ${name}, ${price}, ${sql.json(specs)}, ${colours}, ${size.width}, ${size.height})`,
    async changePrice(id) {
      const [product] = await sql`select * from products where id = ${id}`;
      await sql`update products set price = ${nextPrice(product.price)} where id = ${id}`;
    },
    page: async (afterId) => (await sql.unsafe<PageRow[]>(PAGE, [afterId, PAGE_SIZE], { prepare: true })).map(listed),
    async importProducts(products) {
      await pipeline(copyText(products), await sql.unsafe(`copy products (${COLUMNS}) from stdin`).writable());
    },
  };
}
