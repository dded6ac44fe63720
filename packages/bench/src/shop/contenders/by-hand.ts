import { Readable } from 'node:stream';
import { type FlatProduct, type ListedProduct, type Named, type ProductRow, unflatten } from '../data.ts';

// What the two plain drivers share.

export const COLUMNS = 'id, "makerId", name, price, specs, colours, size_width, size_height';

export type PageRow = FlatProduct & { maker: Named; tags: Named[] };

export const listed = (row: PageRow): ListedProduct => ({ ...unflatten(row), maker: row.maker, tags: row.tags });

/** One statement, so that it takes one round trip. */
export const PAGE = `
  select p.*, json_build_object('id', m.id, 'name', m.name) as maker,
    array(select json_build_object('id', t.id, 'name', t.name) from "ProductTag" pt join tags t on t.id = pt."tagsId"
          where pt."productsId" = p.id) as tags
  from products p join makers m on m.id = p."makerId" where p.id > $1 order by p.id limit $2`;

const escaped = (text: string): string =>
  text.replace(/[\\\t\n\r]/g, (character) => JSON.stringify(character).slice(1, -1));

/** COPY's text, in pieces of 64 KB. */
export function copyText(products: Iterable<ProductRow>): Readable {
  function* pieces(): Generator<string> {
    let piece = '';
    for (const { id, makerId, name, price, specs, colours, size } of products) {
      const array = `{${colours.map((colour) => JSON.stringify(colour))}}`;
      piece += `${id}\t${makerId}\t${escaped(name)}\t${price}\t${escaped(JSON.stringify(specs))}\t${escaped(array)}\t${size.width}\t${size.height}\n`;
      if (piece.length < 65_536) continue;
      yield piece;
      piece = '';
    }
    yield piece;
  }
  return Readable.from(pieces());
}
