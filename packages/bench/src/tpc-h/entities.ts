import type { DateOnly, Decimal } from 'keelson';

export class Region {
  id!: number;
  name!: string;
}

export class Nation {
  id!: number;
  name!: string;
  regionId!: number;
  region?: Region;
}

export class Supplier {
  id!: number;
  name!: string;
  address!: string;
  phone!: string;
  balance!: Decimal;
  comment!: string;
  nationId!: number;
  nation?: Nation;
  offers: Offer[] = [];
}

export class Part {
  id!: number;
  name!: string;
  maker!: string;
  brand!: string;
  type!: string;
  size!: number;
  container!: string;
  offers: Offer[] = [];
  lines: Line[] = [];
}

/** TPC-H's PARTSUPP. */
export class Offer {
  partId!: number;
  part?: Part;
  supplierId!: number;
  supplier?: Supplier;
  available!: number;
  cost!: Decimal;
  lines: Line[] = [];
}

export class Customer {
  id!: number;
  name!: string;
  address!: string;
  phone!: string;
  balance!: Decimal;
  segment!: string;
  comment!: string;
  nationId!: number;
  nation?: Nation;
  orders: Order[] = [];
}

export class Order {
  id!: number;
  status!: string;
  total!: Decimal;
  date!: DateOnly;
  priority!: string;
  shipPriority!: number;
  comment!: string;
  customerId!: number;
  customer?: Customer;
  lines: Line[] = [];
}

/** TPC-H's LINEITEM. */
export class Line {
  orderId!: number;
  order?: Order;
  number!: number;
  partId!: number;
  part?: Part;
  supplierId!: number;
  supplier?: Supplier;
  offer!: Offer;
  quantity!: Decimal;
  price!: Decimal;
  discount!: Decimal;
  tax!: Decimal;
  returnFlag!: string;
  status!: string;
  shipped!: DateOnly;
  committed!: DateOnly;
  received!: DateOnly;
  instruction!: string;
  mode!: string;
}
