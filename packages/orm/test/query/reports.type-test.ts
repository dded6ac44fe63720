import { type DateOnly, type Decimal, type Double, now, over, type Query, type Vector, value } from 'keelson';

declare class Buyer {
  id: number;
  name: string;
  nick: string | null;
  born: DateOnly;
  taste: Vector | null;
  sales: Sale[];
}

declare class Member extends Buyer {
  level: number;
}

declare class Sale {
  id: number;
  at: Date;
  paidAt: Date | null;
  amount: Decimal;
  buyerId: number;
}

declare const buyers: Query<Buyer>;
declare const members: Query<Member>;
declare const sales: Query<Sale>;

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function gives<Wanted>(): <T>(query: Query<T>, ...wrong: Same<T, Wanted> extends true ? [] : [never]) => void;

// Dates, text and numbers.
gives<{ month: Date; year: number | null; day: DateOnly; late: number | null }>()(
  sales.select((s) => ({
    month: s.at.truncate('month', 'Europe/Oslo'),
    year: s.paidAt.year(),
    day: s.at.toDateOnly(),
    late: s.paidAt.since(s.at, 'days'),
  })),
);
gives<Date>()(sales.select((s) => s.at.plus({ days: s.id, hours: 1 })));
gives<DateOnly>()(buyers.select((b) => b.born.minus({ years: 1 })));
gives<string | null>()(buyers.select((b) => b.nick.substring(1).padStart(3)));
gives<Decimal>()(sales.select((s) => value(1).subtract(s.amount)));
gives<Double | null>()(buyers.select((b) => b.taste.cosineDistance([1, 2])));
sales.where((s) => s.id.gt(s.amount).and(s.amount.lt(s.id), s.amount.gt(5), s.at.gt(now().minus({ years: 1 }))));
// @ts-expect-error: text is not a Decimal
buyers.where((b) => b.id.gt(b.name));
// @ts-expect-error: a day has no hours
buyers.select((b) => b.born.plus({ hours: 1 }));
// @ts-expect-error: not a unit
sales.select((s) => s.at.plus({ days: 1, fortnights: 1 }));
// @ts-expect-error: a vector is not a Postgres array
buyers.where((b) => b.taste.contains(1));

// Joins.
gives<{ name: string; amount: Decimal }>()(
  buyers.join(
    sales,
    (b, s) => s.buyerId.eq(b.id),
    (b, s) => ({ name: b.name, amount: s.amount }),
  ),
);
gives<{ sale: Sale | null; at: Date | null }>()(
  buyers.leftJoin(
    sales,
    (b, s) => s.buyerId.eq(b.id),
    (_, s) => ({ sale: s, at: s.at }),
  ),
);
gives<Sale>()(buyers.selectMany((b) => b.sales.where((s) => s.id.gt(1))));
gives<number>()(
  buyers.selectMany(
    () => sales,
    (b, s) => b.id.add(s.id),
  ),
);

// Set operations.
const [names, nicks] = [buyers.select((b) => b.name), buyers.select((b) => b.nick)];
gives<string | null>()(names.union(nicks));
gives<string>()(names.except(nicks));
gives<Buyer>()(members.union(buyers));
gives<{ a: string | null; b: number | null }>()(
  buyers.select((b) => ({ a: b.name, b: null })).unionAll(buyers.select((b) => ({ b: b.id, a: b.nick }))),
);
// @ts-expect-error: text and numbers
names.union(sales.select((s) => s.id));
// @ts-expect-error: a member too many
buyers.select((b) => ({ id: b.id })).union(sales.select((s) => ({ id: s.id, at: s.at })));
// @ts-expect-error: a member of another kind
buyers.select((b) => ({ id: b.id })).intersect(sales.select((s) => ({ id: s.at })));
// @ts-expect-error: entities and values
buyers.except(names);
// @ts-expect-error: unrelated entities
buyers.union(sales);

// Groups and windows.
gives<{ buyers: number; ids: string; rank: number; soFar: Decimal; before: Decimal | null }>()(
  sales
    .groupBy((s) => s.at.year())
    .select((g) => ({
      year: g.key,
      total: g.sum((s) => s.amount),
      buyers: g.countDistinct((s) => s.buyerId),
      ids: g.stringJoin((s) => s.id, ','),
    }))
    .select((y) => ({
      buyers: y.buyers,
      ids: y.ids,
      rank: over({ orderByDescending: y.total }).rank(),
      soFar: over({ orderBy: [y.year] }).sum(y.total),
      before: over({ orderBy: y.year }).lag(y.total),
    })),
);

export async function finishers(direction: string): Promise<[number, { at: Date }[], number[], Sale[], number]> {
  const { items, total } = await sales.orderBy('at', direction).pageByNumber({ number: 1, size: 9 });
  return [
    await sales.executeUpdate({ paidAt: null }, { allRows: true }),
    await sales.executeUpdate((s) => ({ paidAt: s.at }), { returning: (s) => ({ at: s.at }) }),
    await sales.executeDelete({ returning: (s) => s.id }),
    items,
    total,
  ];
}
