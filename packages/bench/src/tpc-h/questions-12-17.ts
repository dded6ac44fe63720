import { and, over } from 'keelson';
import { type Question, REVENUE, revenue, within } from './question.ts';

export const questions: Question[] = [
  {
    name: 'Q12 Shipping modes',
    typed: (db) =>
      db.lines
        .where((l) =>
          and(
            l.mode.in(['MAIL', 'SHIP']),
            l.committed.lt(l.received),
            l.shipped.lt(l.committed),
            within(l.received, '1994-01-01', 12),
          ),
        )
        .select((l) => ({ mode: l.mode, isUrgent: l.order.priority.in(['1-URGENT', '2-HIGH']) }))
        .groupBy((x) => x.mode)
        .orderBy((g) => g.key)
        .select((g) => [g.key, g.count((x) => x.isUrgent), g.count((x) => x.isUrgent.not())])
        .toArray(),
    sql: `select l.mode, count(*) filter (where priority in ('1-URGENT', '2-HIGH')), count(*) filter (where priority not in ('1-URGENT', '2-HIGH'))
      from orders o, lines l
      where o.id = l.order_id and l.mode in ('MAIL', 'SHIP') and committed < received and shipped < committed
        and received >= '1994-01-01' and received < '1995-01-01'
      group by 1 order by 1`,
  },
  {
    name: 'Q13 Customer distribution',
    typed: (db) =>
      db.customers
        .leftJoin(
          db.orders,
          (c, o) => o.customerId.eq(c.id).and(o.comment.like('%special%requests%').not()),
          (c, o) => ({ customer: c.id, order: o.id }),
        )
        .groupBy((x) => x.customer)
        .select((g) => g.count((x) => x.order.isNotNull()))
        .groupBy((orders) => orders)
        .select((g) => ({ orders: g.key, customers: g.count() }))
        .orderByDescending('customers')
        .thenByDescending('orders')
        .toArray(),
    sql: `select n, count(*) from (select count(o.id) as n from customers c
        left join orders o on o.customer_id = c.id and o.comment not like '%special%requests%' group by c.id) counts
      group by 1 order by 2 desc, 1 desc`,
  },
  {
    name: 'Q14 Promotion effect',
    typed: (db) =>
      db.lines
        .where((l) => within(l.shipped, '1995-09-01', 1))
        .groupBy(() => ({}))
        .select((g) =>
          g
            .where((l) => l.part.type.startsWith('PROMO'))
            .sum(revenue)
            .multiply(100)
            .divide(g.sum(revenue)),
        )
        .single(),
    sql: `select 100 * sum(case when p.type like 'PROMO%' then ${REVENUE} else 0 end) / sum(${REVENUE})
      from lines l, parts p where p.id = l.part_id and shipped >= '1995-09-01' and shipped < '1995-10-01'`,
  },
  {
    name: 'Q15 Top supplier',
    typed: (db) =>
      db.lines
        .where((l) => within(l.shipped, '1996-01-01', 3))
        .groupBy((l) => l.supplierId)
        .select((g) => ({ id: g.key, total: g.sum(revenue) }))
        .where((x) => x.total.eq(over().max(x.total)))
        .join(
          db.suppliers,
          (x, s) => s.id.eq(x.id),
          (x, s) => ({ id: s.id, name: s.name, address: s.address, phone: s.phone, total: x.total }),
        )
        .orderBy('id')
        .toArray(),
    sql: `with totals as (select supplier_id, sum(${REVENUE}) as total from lines l
        where shipped >= '1996-01-01' and shipped < '1996-04-01' group by 1)
      select id, name, address, phone, total from suppliers, totals
      where id = supplier_id and total = (select max(total) from totals) order by 1`,
  },
  {
    name: 'Q16 Parts and suppliers',
    typed: (db) =>
      db.offers
        .where(({ part: p }) =>
          and(
            p.brand.ne('Brand#45'),
            p.type.startsWith('MEDIUM POLISHED').not(),
            p.size.in([49, 14, 23, 45, 19, 3, 36, 9]),
          ),
        )
        .where((o) =>
          o.supplierId.in(db.suppliers.where((s) => s.comment.like('%Customer%Complaints%')).select((s) => s.id)).not(),
        )
        .groupBy(({ part: p }) => ({ brand: p.brand, type: p.type, size: p.size }))
        .orderByDescending((g) => g.countDistinct((o) => o.supplierId))
        .thenBy((g) => g.key)
        .select((g) => [g.key.brand, g.key.type, g.key.size, g.countDistinct((o) => o.supplierId)])
        .toArray(),
    sql: `select brand, type, size, count(distinct supplier_id) from offers o, parts p
      where p.id = o.part_id and brand <> 'Brand#45' and type not like 'MEDIUM POLISHED%' and size in (49, 14, 23, 45, 19, 3, 36, 9)
        and supplier_id not in (select id from suppliers where comment like '%Customer%Complaints%')
      group by 1, 2, 3 order by 4 desc, 1, 2, 3`,
  },
  {
    name: 'Q17 Small-quantity order revenue',
    typed: (db) =>
      db.lines
        .where((l) => l.part.brand.eq('Brand#23').and(l.part.container.eq('MED BOX')))
        .where((l) => l.quantity.lt(l.part.lines.average((other) => other.quantity).multiply('0.2')))
        .groupBy(() => ({}))
        .select((g) => g.sum((l) => l.price).divide(7))
        .single(),
    sql: `select sum(price) / 7 from lines l, parts p where p.id = l.part_id and brand = 'Brand#23' and container = 'MED BOX'
        and quantity < (select 0.2 * avg(quantity) from lines where part_id = p.id)`,
  },
];
