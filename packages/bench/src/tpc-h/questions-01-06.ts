import { and, type DateOnly, value } from 'keelson';
import { type Question, REVENUE, revenue, within } from './question.ts';

export const questions: Question[] = [
  {
    name: 'Q1 Pricing summary',
    typed: (db) =>
      db.lines
        .where((l) => l.shipped.lte(value<DateOnly>('1998-12-01').minus({ days: 90 })))
        .groupBy((l) => ({ flag: l.returnFlag, status: l.status }))
        .orderBy((g) => g.key)
        .select((g) => [
          g.key.flag,
          g.key.status,
          g.sum((l) => l.quantity),
          g.sum((l) => l.price),
          g.sum(revenue),
          g.sum((l) => revenue(l).multiply(l.tax.add(1))),
          g.average((l) => l.quantity),
          g.average((l) => l.price),
          g.average((l) => l.discount),
          g.count(),
        ])
        .toArray(),
    sql: `select return_flag, status, sum(quantity), sum(price), sum(${REVENUE}), sum(${REVENUE} * (1 + tax)),
        avg(quantity), avg(price), avg(discount), count(*)
      from lines l where shipped <= date '1998-12-01' - 90 group by 1, 2 order by 1, 2`,
  },
  {
    name: 'Q2 Minimum cost supplier',
    typed: (db) =>
      db.offers
        .where((o) =>
          and(o.part.size.eq(15), o.part.type.endsWith('BRASS'), o.supplier.nation.region.name.eq('EUROPE')),
        )
        .where((o) =>
          o.cost.eq(
            o.part.offers.where((other) => other.supplier.nation.region.name.eq('EUROPE')).min((other) => other.cost),
          ),
        )
        .orderByDescending((o) => o.supplier.balance)
        .thenBy((o) => o.supplier.nation.name)
        .thenBy((o) => o.supplier.name)
        .thenBy((o) => o.partId)
        .take(100)
        .select(({ supplier: s, part: p }) => [
          s.balance,
          s.name,
          s.nation.name,
          p.id,
          p.maker,
          s.address,
          s.phone,
          s.comment,
        ])
        .toArray(),
    sql: `select s.balance, s.name, n.name, p.id, p.maker, s.address, s.phone, s.comment
      from parts p, suppliers s, offers o, nations n, regions r
      where p.id = o.part_id and s.id = o.supplier_id and n.id = s.nation_id and r.id = n.region_id
        and p.size = 15 and p.type like '%BRASS' and r.name = 'EUROPE'
        and o.cost = (select min(cost) from offers o, suppliers s, nations n, regions r
          where o.part_id = p.id and s.id = o.supplier_id and n.id = s.nation_id and r.id = n.region_id and r.name = 'EUROPE')
      order by 1 desc, 3, 2, 4 limit 100`,
  },
  {
    name: 'Q3 Shipping priority',
    typed: (db) =>
      db.lines
        .where((l) =>
          and(l.order.customer.segment.eq('BUILDING'), l.order.date.lt('1995-03-15'), l.shipped.gt('1995-03-15')),
        )
        .groupBy((l) => ({ id: l.orderId, date: l.order.date, priority: l.order.shipPriority }))
        .select((g) => ({ id: g.key.id, revenue: g.sum(revenue), date: g.key.date, priority: g.key.priority }))
        .orderByDescending('revenue')
        .thenBy('date')
        .take(10)
        .toArray(),
    sql: `select l.order_id, sum(${REVENUE}), o.date, o.ship_priority from customers c, orders o, lines l
      where c.id = o.customer_id and o.id = l.order_id and c.segment = 'BUILDING' and o.date < '1995-03-15' and l.shipped > '1995-03-15'
      group by 1, 3, 4 order by 2 desc, 3 limit 10`,
  },
  {
    name: 'Q4 Order priority checking',
    typed: (db) =>
      db.orders
        .where((o) => within(o.date, '1993-07-01', 3).and(o.lines.any((l) => l.committed.lt(l.received))))
        .groupBy((o) => o.priority)
        .orderBy((g) => g.key)
        .select((g) => [g.key, g.count()])
        .toArray(),
    sql: `select priority, count(*) from orders o where date >= '1993-07-01' and date < '1993-10-01'
        and exists (select from lines l where l.order_id = o.id and committed < received)
      group by 1 order by 1`,
  },
  {
    name: 'Q5 Local supplier volume',
    typed: (db) =>
      db.lines
        .where((l) =>
          and(
            l.supplier.nationId.eq(l.order.customer.nationId),
            l.supplier.nation.region.name.eq('ASIA'),
            within(l.order.date, '1994-01-01', 12),
          ),
        )
        .groupBy((l) => l.supplier.nation.name)
        .select((g) => ({ nation: g.key, revenue: g.sum(revenue) }))
        .orderByDescending('revenue')
        .toArray(),
    sql: `select n.name, sum(${REVENUE}) from customers c, orders o, lines l, suppliers s, nations n, regions r
      where c.id = o.customer_id and o.id = l.order_id and s.id = l.supplier_id and c.nation_id = s.nation_id
        and n.id = s.nation_id and r.id = n.region_id and r.name = 'ASIA' and o.date >= '1994-01-01' and o.date < '1995-01-01'
      group by 1 order by 2 desc`,
  },
  {
    name: 'Q6 Forecasting revenue change',
    typed: (db) =>
      db.lines
        .where((l) => and(within(l.shipped, '1994-01-01', 12), l.discount.between('0.05', '0.07'), l.quantity.lt(24)))
        .sum((l) => l.price.multiply(l.discount)),
    sql: `select sum(price * discount) from lines
      where shipped >= '1994-01-01' and shipped < '1995-01-01' and discount between 0.05 and 0.07 and quantity < 24`,
  },
];
