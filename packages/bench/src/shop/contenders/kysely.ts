import { Kysely, PostgresDialect } from 'kysely';
import { jsonArrayFrom, jsonBuildObject } from 'kysely/helpers/postgres';
import pg from 'pg';
import { type FlatProduct, flatten, type Named, nextPrice } from '../data.ts';
import { listed } from './by-hand.ts';
import { PAGE_SIZE, type ShopContender } from './shop-contender.ts';

interface Tables {
  products: FlatProduct;
  makers: Named;
  tags: Named;
  ProductTag: { productsId: string; tagsId: string };
}

export function open(url: string): ShopContender {
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }) });
  const page = db
    .selectFrom('products as p')
    .innerJoin('makers as m', 'm.id', 'p.makerId')
    .selectAll('p')
    .select((eb) => [
      jsonBuildObject({ id: eb.ref('m.id'), name: eb.ref('m.name') }).as('maker'),
      jsonArrayFrom(
        eb
          .selectFrom('ProductTag as pt')
          .innerJoin('tags as t', 't.id', 'pt.tagsId')
          .whereRef('pt.productsId', '=', 'p.id')
          .select(['t.id', 't.name']),
      ).as('tags'),
    ])
    .orderBy('p.id')
    .limit(PAGE_SIZE);
  return {
    insertProduct: (product) => db.insertInto('products').values(flatten(product)).execute(),
    async changePrice(id) {
      const { price } = await db.selectFrom('products').selectAll().where('id', '=', id).executeTakeFirstOrThrow();
      await db
        .updateTable('products')
        .set({ price: nextPrice(price) })
        .where('id', '=', id)
        .execute();
    },
    page: async (afterId) => (await page.where('p.id', '>', afterId).execute()).map(listed),
  };
}
