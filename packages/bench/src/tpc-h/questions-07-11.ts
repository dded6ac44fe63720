import { and, or, over } from 'keelson';
import { type Question, REVENUE, revenue, within } from './question.ts';

export const questions: Question[] = [
  {
    name: 'Q7 Volume shipping',
    typed: (db) =>
      db.lines
        .where((l) => l.shipped.between('1995-01-01', '1996-12-31'))
        .select((l) => ({
          from: l.supplier.nation.name,
          to: l.order.customer.nation.name,
          year: l.shipped.year(),
          volume: revenue(l),
        }))
        .where((x) => or(x.from.eq('FRANCE').and(x.to.eq('GERMANY')), x.from.eq('GERMANY').and(x.to.eq('FRANCE'))))
        .groupBy((x) => ({ from: x.from, to: x.to, year: x.year }))
        .orderBy((g) => g.key)
        .select((g) => [g.key.from, g.key.to, g.key.year, g.sum((x) => x.volume)])
        .toArray(),
    sql: `select n1.name, n2.name, extract(year from l.shipped), sum(${REVENUE})
      from suppliers s, lines l, orders o, customers c, nations n1, nations n2
      where s.id = l.supplier_id and o.id = l.order_id and c.id = o.customer_id and n1.id = s.nation_id and n2.id = c.nation_id
        and (n1.name = 'FRANCE' and n2.name = 'GERMANY' or n1.name = 'GERMANY' and n2.name = 'FRANCE')
        and l.shipped between '1995-01-01' and '1996-12-31'
      group by 1, 2, 3 order by 1, 2, 3`,
  },
  {
    name: 'Q8 National market share',
    typed: (db) =>
      db.lines
        .where((l) =>
          and(
            l.order.customer.nation.region.name.eq('AMERICA'),
            l.order.date.between('1995-01-01', '1996-12-31'),
            l.part.type.eq('ECONOMY ANODIZED STEEL'),
          ),
        )
        .groupBy((l) => l.order.date.year())
        .orderBy((g) => g.key)
        .select((g) => [
          g.key,
          g
            .where((l) => l.supplier.nation.name.eq('BRAZIL'))
            .sum(revenue)
            .divide(g.sum(revenue)),
        ])
        .toArray(),
    sql: `select extract(year from o.date), sum(case when n2.name = 'BRAZIL' then ${REVENUE} else 0 end) / sum(${REVENUE})
      from parts p, suppliers s, lines l, orders o, customers c, nations n1, nations n2, regions r
      where p.id = l.part_id and s.id = l.supplier_id and o.id = l.order_id and c.id = o.customer_id
        and n1.id = c.nation_id and r.id = n1.region_id and n2.id = s.nation_id
        and r.name = 'AMERICA' and o.date between '1995-01-01' and '1996-12-31' and p.type = 'ECONOMY ANODIZED STEEL'
      group by 1 order by 1`,
  },
  {
    name: 'Q9 Product type profit',
    typed: (db) =>
      db.lines
        .where((l) => l.part.name.contains('green'))
        .groupBy((l) => ({ nation: l.supplier.nation.name, year: l.order.date.year() }))
        .orderBy((g) => g.key.nation)
        .thenByDescending((g) => g.key.year)
        .select((g) => [g.key.nation, g.key.year, g.sum((l) => revenue(l).subtract(l.offer.cost.multiply(l.quantity)))])
        .toArray(),
    sql: `select n.name, extract(year from o.date), sum(${REVENUE} - f.cost * l.quantity)
      from parts p, suppliers s, lines l, offers f, orders o, nations n
      where s.id = l.supplier_id and f.supplier_id = l.supplier_id and f.part_id = l.part_id and p.id = l.part_id
        and o.id = l.order_id and n.id = s.nation_id and p.name like '%green%'
      group by 1, 2 order by 1, 2 desc`,
  },
  {
    name: 'Q10 Returned item reporting',
    typed: (db) =>
      db.lines
        .where((l) => within(l.order.date, '1993-10-01', 3).and(l.returnFlag.eq('R')))
        .groupBy((l) => l.order.customer)
        .orderByDescending((g) => g.sum(revenue))
        .take(20)
        .select((g) => [
          g.key.id,
          g.key.name,
          g.sum(revenue),
          g.key.balance,
          g.key.nation.name,
          g.key.address,
          g.key.phone,
          g.key.comment,
        ])
        .toArray(),
    sql: `select c.id, c.name, sum(${REVENUE}), c.balance, n.name, c.address, c.phone, c.comment
      from customers c, orders o, lines l, nations n
      where c.id = o.customer_id and o.id = l.order_id and n.id = c.nation_id
        and o.date >= '1993-10-01' and o.date < '1994-01-01' and l.return_flag = 'R'
      group by c.id, n.name order by 3 desc limit 20`,
  },
  {
    name: 'Q11 Important stock',
    typed: (db) =>
      db.offers
        .where((o) => o.supplier.nation.name.eq('GERMANY'))
        .groupBy((o) => o.partId)
        .select((g) => ({ part: g.key, worth: g.sum((o) => o.cost.multiply(o.available)) }))
        .where((x) => x.worth.gt(over().sum(x.worth).multiply('0.0001')))
        .orderByDescending('worth')
        .thenBy('part')
        .toArray(),
    sql: `select part_id, sum(cost * available) from offers o, suppliers s, nations n
      where s.id = o.supplier_id and n.id = s.nation_id and n.name = 'GERMANY'
      group by 1 having sum(cost * available) > (select sum(cost * available) * 0.0001 from offers o, suppliers s, nations n
        where s.id = o.supplier_id and n.id = s.nation_id and n.name = 'GERMANY')
      order by 2 desc, 1`,
  },
];
