import { eq, gt, relations, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, jsonb, numeric, pgTable, text, uuid } from 'drizzle-orm/pg-core';
import { flatten, nextPrice, type ProductRow } from '../data.ts';
import { listed } from './by-hand.ts';
import { PAGE_SIZE, type ShopContender } from './shop-contender.ts';

const makers = pgTable('makers', { id: uuid().primaryKey(), name: text().notNull() });
const tags = pgTable('tags', { id: uuid().primaryKey(), name: text().notNull() });
const links = pgTable('ProductTag', { productsId: uuid().notNull(), tagsId: uuid().notNull() });
const products = pgTable('products', {
  id: uuid().primaryKey(),
  makerId: uuid().notNull(),
  name: text().notNull(),
  price: numeric().notNull(),
  specs: jsonb().$type<ProductRow['specs']>().notNull(),
  colours: text().array().notNull(),
  size_width: integer().notNull(),
  size_height: integer().notNull(),
});

const schema = {
  makers,
  tags,
  links,
  products,
  productRelations: relations(products, ({ one, many }) => ({
    maker: one(makers, { fields: [products.makerId], references: [makers.id] }),
    links: many(links),
  })),
  linkRelations: relations(links, ({ one }) => ({
    product: one(products, { fields: [links.productsId], references: [products.id] }),
    tag: one(tags, { fields: [links.tagsId], references: [tags.id] }),
  })),
};

export function open(url: string): ShopContender {
  const db = drizzle(url, { schema });
  const slot = sql.placeholder;
  const insert = db
    .insert(products)
    .values({
      id: slot('id'),
      makerId: slot('makerId'),
      name: slot('name'),
      price: slot('price'),
      specs: slot('specs'),
      colours: slot('colours'),
      size_width: slot('size_width'),
      size_height: slot('size_height'),
    })
    .prepare('insert_product');
  const hasId = eq(products.id, slot('id'));
  const find = db.select().from(products).where(hasId).prepare('find_product');
  const update = db
    .update(products)
    .set({ price: sql`${slot('price')}` })
    .where(hasId)
    .prepare('update_product');
  const page = db.query.products
    .findMany({
      where: gt(products.id, slot('afterId')),
      orderBy: products.id,
      limit: PAGE_SIZE,
      with: { maker: true, links: { columns: {}, with: { tag: true } } },
    })
    .prepare('page');
  return {
    insertProduct: (product) => insert.execute(flatten(product)),
    changePrice: async (id) => update.execute({ id, price: nextPrice((await find.execute({ id }))[0].price) }),
    page: async (afterId) =>
      (await page.execute({ afterId })).map((row) => listed({ ...row, tags: row.links.map(({ tag }) => tag) })),
  };
}
