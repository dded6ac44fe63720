import type { ListedProduct, ProductRow } from '../data.ts';

export const PAGE_SIZE = 20;

/** One library's way to do each job on rows with uuid keys, decimals, JSON, arrays and an owned value. */
export interface ShopContender {
  insertProduct(product: ProductRow): Promise<unknown>;
  /** Reads the product, applies `nextPrice`, and saves it. */
  changePrice(id: string): Promise<unknown>;
  /** The `PAGE_SIZE` products after a key, each with its maker and its tags. */
  page(afterId: string): Promise<ListedProduct[]>;
  /** Stores all or none. Only those that can use COPY have it. */
  importProducts?(products: Iterable<ProductRow>): Promise<unknown>;
}

export async function openShopContender(id: string, url: string): Promise<ShopContender> {
  const module: { open(url: string): ShopContender | Promise<ShopContender> } = await import(`./${id}.ts`);
  return module.open(url);
}
