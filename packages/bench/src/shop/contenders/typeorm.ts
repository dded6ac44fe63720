import 'reflect-metadata';
import { DataSource, EntitySchema } from 'typeorm';
import { flatten, type Named, nextPrice } from '../data.ts';
import { listed, type PageRow } from './by-hand.ts';
import { PAGE_SIZE, type ShopContender } from './shop-contender.ts';

const named = { id: { type: 'uuid', primary: true }, name: { type: 'text' } } as const;
const Maker = new EntitySchema<Named>({ name: 'makers', columns: named });
const Tag = new EntitySchema<Named>({ name: 'tags', columns: named });

const Product = new EntitySchema<PageRow>({
  name: 'products',
  columns: {
    ...named,
    makerId: { type: 'uuid' },
    price: { type: 'numeric' },
    specs: { type: 'jsonb' },
    colours: { type: 'text', array: true },
    size_width: { type: 'integer' },
    size_height: { type: 'integer' },
  },
  relations: {
    maker: { type: 'many-to-one', target: 'makers', joinColumn: { name: 'makerId' } },
    tags: {
      type: 'many-to-many',
      target: 'tags',
      joinTable: { name: 'ProductTag', joinColumn: { name: 'productsId' }, inverseJoinColumn: { name: 'tagsId' } },
    },
  },
});

export async function open(url: string): Promise<ShopContender> {
  const source = await new DataSource({ type: 'postgres', url, entities: [Maker, Tag, Product] }).initialize();
  const products = source.getRepository(Product);
  return {
    insertProduct: (product) => products.insert(flatten(product)),
    changePrice: async (id) =>
      products.update(id, { price: nextPrice((await products.findOneByOrFail({ id })).price) }),
    async page(afterId) {
      const query = products
        .createQueryBuilder('p')
        .innerJoinAndSelect('p.maker', 'm')
        .leftJoinAndSelect('p.tags', 't');
      return (await query.where('p.id > :afterId', { afterId }).orderBy('p.id').take(PAGE_SIZE).getMany()).map(listed);
    },
  };
}
