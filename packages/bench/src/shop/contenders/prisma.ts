import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient } from '../../generated/prisma/client.ts';
import { flatten, nextPrice, type ProductRow } from '../data.ts';
import { listed } from './by-hand.ts';
import { PAGE_SIZE, type ShopContender } from './shop-contender.ts';

export function open(url: string): ShopContender {
  const db = new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) });
  return {
    insertProduct: (product) => db.product.create({ data: flatten(product), select: { id: true } }),
    async changePrice(id) {
      const { price } = await db.product.findUniqueOrThrow({ where: { id } });
      await db.product.update({ where: { id }, data: { price: nextPrice(price.toFixed(2)) }, select: { id: true } });
    },
    async page(afterId) {
      const rows = await db.product.findMany({
        relationLoadStrategy: 'join',
        where: { id: { gt: afterId } },
        orderBy: { id: 'asc' },
        take: PAGE_SIZE,
        include: { maker: true, links: { select: { tag: true } } },
      });
      return rows.map((row) =>
        listed({
          ...row,
          price: row.price.toFixed(2),
          specs: row.specs as ProductRow['specs'],
          tags: row.links.map(({ tag }) => tag),
        }),
      );
    },
  };
}
