import { and, or, subquery } from 'keelson';
import { type Question, REVENUE, revenue, within } from './question.ts';

export const questions: Question[] = [
  {
    name: 'Q18 Large volume customer',
    typed: (db) =>
      db.lines
        .groupBy((l) => l.orderId)
        .select((g) => ({ id: g.key, quantity: g.sum((l) => l.quantity) }))
        .where((x) => x.quantity.gt(280))
        .join(
          db.orders,
          (x, o) => o.id.eq(x.id),
          (x, o) => ({
            name: o.customer.name,
            customer: o.customerId,
            order: o.id,
            date: o.date,
            total: o.total,
            quantity: x.quantity,
          }),
        )
        .orderByDescending('total')
        .thenBy('date')
        .take(100)
        .toArray(),
    sql: `select c.name, c.id, o.id, o.date, o.total, sum(quantity) from customers c, orders o, lines l
      where o.id in (select order_id from lines group by 1 having sum(quantity) > 280) and c.id = o.customer_id and o.id = l.order_id
      group by c.id, o.id order by o.total desc, o.date limit 100`,
  },
  {
    name: 'Q19 Discounted revenue',
    typed: (db) =>
      db.lines
        .where((l) => l.mode.in(['AIR', 'REG AIR']).and(l.instruction.eq('DELIVER IN PERSON')))
        .where((l) => {
          const fits = (brand: string, containers: string[], least: number, size: number) =>
            and(
              l.part.brand.eq(brand),
              l.part.container.in(containers),
              l.quantity.between(least, least + 10),
              l.part.size.between(1, size),
            );
          return or(
            fits('Brand#12', ['SM CASE', 'SM BOX', 'SM PACK', 'SM PKG'], 1, 5),
            fits('Brand#23', ['MED BAG', 'MED BOX', 'MED PKG', 'MED PACK'], 10, 10),
            fits('Brand#34', ['LG CASE', 'LG BOX', 'LG PACK', 'LG PKG'], 20, 15),
          );
        })
        .sum(revenue),
    sql: `select sum(${REVENUE}) from lines l, parts p
      where p.id = l.part_id and mode in ('AIR', 'REG AIR') and instruction = 'DELIVER IN PERSON' and (
        brand = 'Brand#12' and container in ('SM CASE', 'SM BOX', 'SM PACK', 'SM PKG') and quantity between 1 and 11 and size between 1 and 5
        or brand = 'Brand#23' and container in ('MED BAG', 'MED BOX', 'MED PKG', 'MED PACK') and quantity between 10 and 20 and size between 1 and 10
        or brand = 'Brand#34' and container in ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG') and quantity between 20 and 30 and size between 1 and 15)`,
  },
  {
    name: 'Q20 Potential part promotion',
    typed: (db) =>
      db.suppliers
        .where((s) => s.nation.name.eq('CANADA'))
        .where((s) =>
          s.offers.any((o) => {
            const shipped = o.lines.where((l) => within(l.shipped, '1994-01-01', 12)).sum((l) => l.quantity);
            return and(o.part.name.startsWith('forest'), shipped.gt(0), o.available.gt(shipped.multiply('0.5')));
          }),
        )
        .orderBy('name')
        .select((s) => [s.name, s.address])
        .toArray(),
    sql: `select s.name, s.address from suppliers s, nations n where n.id = s.nation_id and n.name = 'CANADA' and s.id in (
        select supplier_id from offers o where part_id in (select id from parts where name like 'forest%')
          and available > (select 0.5 * sum(quantity) from lines l
            where l.part_id = o.part_id and l.supplier_id = o.supplier_id and shipped >= '1994-01-01' and shipped < '1995-01-01'))
      order by 1`,
  },
  {
    name: 'Q21 Suppliers who kept orders waiting',
    typed: (db) =>
      db.lines
        .where((l) =>
          and(l.order.status.eq('F'), l.received.gt(l.committed), l.supplier.nation.name.eq('SAUDI ARABIA')),
        )
        .where((l) => {
          const others = l.order.lines.where((other) => other.supplierId.ne(l.supplierId));
          return others.any().and(others.any((other) => other.received.gt(other.committed)).not());
        })
        .groupBy((l) => l.supplier.name)
        .select((g) => ({ name: g.key, waits: g.count() }))
        .orderByDescending('waits')
        .thenBy('name')
        .take(100)
        .toArray(),
    sql: `select s.name, count(*) from suppliers s, lines l, orders o, nations n
      where s.id = l.supplier_id and o.id = l.order_id and n.id = s.nation_id and o.status = 'F' and l.received > l.committed
        and exists (select from lines where order_id = l.order_id and supplier_id <> l.supplier_id)
        and not exists (select from lines where order_id = l.order_id and supplier_id <> l.supplier_id and received > committed)
        and n.name = 'SAUDI ARABIA'
      group by 1 order by 2 desc, 1 limit 100`,
  },
  {
    name: 'Q22 Global sales opportunity',
    typed: (db) => {
      const chosen = db.customers.where((c) => c.phone.substring(0, 2).in(['13', '31', '23', '29', '30', '18', '17']));
      return chosen
        .where((c) =>
          c.balance.gt(subquery(chosen.where((other) => other.balance.gt(0))).average((other) => other.balance)),
        )
        .where((c) => c.orders.any().not())
        .groupBy((c) => c.phone.substring(0, 2))
        .orderBy((g) => g.key)
        .select((g) => [g.key, g.count(), g.sum((c) => c.balance)])
        .toArray();
    },
    sql: `select left(phone, 2), count(*), sum(balance) from customers c
      where left(phone, 2) in ('13', '31', '23', '29', '30', '18', '17')
        and balance > (select avg(balance) from customers where balance > 0 and left(phone, 2) in ('13', '31', '23', '29', '30', '18', '17'))
        and not exists (select from orders where customer_id = c.id)
      group by 1 order by 1`,
  },
];
