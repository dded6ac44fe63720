import { defineEntity, MikroORM, p } from '@mikro-orm/postgresql';
import { flatten, nextPrice } from '../data.ts';
import { listed, type PageRow } from './by-hand.ts';
import { PAGE_SIZE, type ShopContender } from './shop-contender.ts';

const named = () => ({ id: p.uuid().primary(), name: p.string() });
const Maker = defineEntity({ name: 'Maker', tableName: 'makers', properties: named() });
const Tag = defineEntity({ name: 'Tag', tableName: 'tags', properties: named() });

const Product = defineEntity({
  name: 'Product',
  tableName: 'products',
  properties: {
    ...named(),
    maker: () => p.manyToOne(Maker).fieldName('makerId'),
    price: p.decimal(),
    specs: p.json(),
    colours: p.array(),
    size_width: p.integer(),
    size_height: p.integer(),
    tags: () => p.manyToMany(Tag).pivotTable('ProductTag').joinColumn('productsId').inverseJoinColumn('tagsId'),
  },
});

export async function open(url: string): Promise<ShopContender> {
  const orm = await MikroORM.init({ clientUrl: url, entities: [Maker, Tag, Product], implicitTransactions: false });
  return {
    insertProduct(product) {
      const { makerId, ...row } = flatten(product);
      return orm.em.fork().insert(Product, { ...row, maker: makerId });
    },
    async changePrice(id) {
      const em = orm.em.fork();
      const product = await em.findOneOrFail(Product, id);
      product.price = nextPrice(String(product.price));
      await em.flush();
    },
    async page(afterId) {
      const options = {
        orderBy: { id: 'asc' },
        limit: PAGE_SIZE,
        populate: ['maker', 'tags'],
        strategy: 'joined',
      } as const;
      const products = await orm.em.fork().find(Product, { id: { $gt: afterId } }, options);
      return products.map((product) => {
        const { maker, tags } = product;
        return listed({ ...product, makerId: maker.id, maker, tags: tags.getItems() } as unknown as PageRow);
      });
    },
  };
}
