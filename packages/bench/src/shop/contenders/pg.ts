import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { flatten, nextPrice } from '../data.ts';
import { COLUMNS, copyText, listed, PAGE } from './by-hand.ts';
import { PAGE_SIZE, type ShopContender } from './shop-contender.ts';

export function open(url: string): ShopContender {
  const pool = new pg.Pool({ connectionString: url });
  return {
    insertProduct: (product) =>
      pool.query(
        `insert into products (${COLUMNS}) values ($1, $2, $3, $4, $5, $6, $7, $8)`,
        Object.values(flatten(product)),
      ),
    async changePrice(id) {
      const { rows } = await pool.query(`select ${COLUMNS} from products where id = $1`, [id]);
      await pool.query('update products set price = $1 where id = $2', [nextPrice(rows[0].price), id]);
    },
    page: async (afterId) => (await pool.query(PAGE, [afterId, PAGE_SIZE])).rows.map(listed),
    async importProducts(products) {
      const client = await pool.connect();
      await pipeline(copyText(products), client.query(copyFrom(`copy products (${COLUMNS}) from stdin`)));
      client.release();
    },
  };
}
