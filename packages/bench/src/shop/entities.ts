import type { Decimal, Json, Uuid } from 'keelson/model';

export class Maker {
  id!: Uuid;
  name!: string;
}

export class Tag {
  id!: Uuid;
  name!: string;
  products: Product[] = [];
}

export class Size {
  width!: number;
  height!: number;
}

export class Product {
  id!: Uuid;
  makerId!: Uuid;
  name!: string;
  price!: Decimal;
  specs!: Json<{ material: string; weight: number }>;
  colours!: string[];
  size!: Size;
  maker?: Maker;
  tags: Tag[] = [];
}
