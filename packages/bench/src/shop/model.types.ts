// Written by `keelson reflect`. Do not edit.
// Format 1, from ["entities.ts"]
import type { ReflectedClass, ReflectedTypes } from 'keelson/model';
import { Maker, Product, Size, Tag } from './entities.ts';

export const types: ReflectedTypes = {
  version: 1,
  classes: (): ReflectedClass[] | [] => [
    {
      class: Maker,
      name: 'Maker',
      members: {
        id: { kind: 'uuid' },
        name: { kind: 'string' },
      },
    },
    {
      class: Product,
      name: 'Product',
      members: {
        id: { kind: 'uuid' },
        makerId: { kind: 'uuid' },
        name: { kind: 'string' },
        price: { kind: 'decimal' },
        specs: { kind: 'json' },
        colours: { kind: 'string', array: true },
        size: { class: Size },
        maker: { class: Maker, optional: true },
        tags: { class: Tag, array: true },
      },
    },
    {
      class: Size,
      name: 'Size',
      members: {
        width: { kind: 'integer' },
        height: { kind: 'integer' },
      },
    },
    {
      class: Tag,
      name: 'Tag',
      members: {
        id: { kind: 'uuid' },
        name: { kind: 'string' },
        products: { class: Product, array: true },
      },
    },
  ],
};
