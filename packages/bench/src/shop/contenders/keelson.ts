import { Shop } from '../context.ts';
import { nextPrice } from '../data.ts';
import { PAGE_SIZE, type ShopContender } from './shop-contender.ts';

export function open(connection: string): ShopContender {
  return {
    async insertProduct(product) {
      await using db = new Shop({ connection });
      db.products.add(product);
      await db.saveChanges();
    },
    async changePrice(id) {
      await using db = new Shop({ connection });
      const product = await db.products.find(id);
      if (product) product.price = nextPrice(product.price);
      await db.saveChanges();
    },
    async page(afterId) {
      await using db = new Shop({ connection });
      return await db.products
        .asNoTracking()
        .asSingleQuery()
        .where((p) => p.id.gt(afterId))
        .orderBy((p) => p.id)
        .take(PAGE_SIZE)
        .include((p) => p.maker)
        .include((p) => p.tags)
        .toArray();
    },
    async importProducts(products) {
      await using db = new Shop({ connection });
      await db.products.executeInsert(products);
    },
  };
}
