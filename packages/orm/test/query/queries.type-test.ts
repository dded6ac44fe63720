import {
  and,
  asType,
  type DateOnly,
  type DbSet,
  type Decimal,
  type Double,
  type EntityExpression,
  type Json,
  or,
  type Predicate,
  type Query,
  shadow,
  sql,
  subquery,
  type Uuid,
} from 'keelson';

type Same<A, B> = [A] extends [B] ? ([B] extends [A] ? (0 extends 1 & A ? false : true) : false) : false;
declare function expectType<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

enum Rig {
  Sloop = 'sloop',
  Ketch = 'ketch',
}

declare class Address {
  town: string;
  floor?: number;
}

declare class Marina {
  id: number;
  office: Address;
  boats: Boat[];
}

declare class Boat {
  id: number;
  name: string;
  nick: string | null;
  price: Decimal;
  serial: bigint;
  token: Uuid;
  built: DateOnly;
  seen?: Date;
  beam: Double;
  isAfloat: boolean;
  rig: Rig;
  flags: string[];
  settings: Json<{ theme: string; size?: number }>;
  marinaId: number | null;
  marina?: Marina;
  sails: Sail[];
  crew?: Sailor[];
  describe(): string;
}

declare class Yacht extends Boat {
  masts: number;
  owner?: Sailor;
}

declare class Sail {
  id: number;
  area: number;
  boatId: number;
  boat?: Boat;
}

declare class Sailor {
  id: number;
  count: number;
  length: number;
  in: string;
  mentor?: Sailor;
}

declare const boats: DbSet<Boat>;
declare const sails: DbSet<Sail>;
declare const sailors: DbSet<Sailor>;
declare const fromRequest: string;

export function filters(): void {
  boats.where((b) => b.name.startsWith('T').and(b.sails.any((s) => s.area.gt(30))));
  boats.where((b) => b.isAfloat);
  boats.where((b) => or(b.isAfloat.not(), and([b.nick.eq(null), b.nick.eq(b.name)])));
  boats.where((b) => b.rig.in([Rig.Sloop]).and(b.price.gt('1.5'), b.serial.lt(5n), b.seen.gte(new Date())));
  boats.where((b) => b.marina.office.town.eq('Oban').and(b.marina.isNotNull()));
  boats.where((b) => b.flags.contains('x').and(b.flags.length.gt(1), b.settings.get('theme').eq('dark')));
  boats.where((b) => b.settings.contains({ size: 2 }));
  boats.where((b) => b.id.in(sails.select((s) => s.boatId)));
  boats.where((b) => subquery(sailors).any((s) => s.in.eq(b.name)));
  boats.where((b) => shadow<Date>(b, 'at').gt(new Date()).and(shadow(b, 'by').eq('x'), sql`${b.id} > 1`));
  boats.where({ name: 'Tern', nick: null, seen: null, rig: Rig.Ketch });
  sailors.where((s) => s.count.gt(1).and(s.length.lt(2), s.in.in(['a']), s.mentor.in.eq('b')));
  const isNamed = (b: EntityExpression<Boat>): Predicate => b.name.ne('');
  boats.where(isNamed);
  sails.where((s) => isNamed(s.boat));

  // @ts-expect-error containment does not search within a string
  boats.where((b) => b.settings.get('theme').contains('ar'));
  // @ts-expect-error no such member
  boats.where((b) => b.nmae.eq('x'));
  // @ts-expect-error a method is no member
  boats.where((b) => b.describe.isNull());
  // @ts-expect-error a wrong operand
  boats.where((b) => b.name.eq(1));
  // @ts-expect-error a wrong operand
  boats.where((b) => b.name.eq(b.id));
  // @ts-expect-error undefined is no operand
  boats.where((b) => b.seen.eq(undefined));
  // @ts-expect-error not a member of the enum
  boats.where((b) => b.rig.eq('yawl'));
  // @ts-expect-error a text operator on a number
  boats.where((b) => b.id.contains('1'));
  // @ts-expect-error a text operator on a UUID
  boats.where((b) => b.token.startsWith('1'));
  // @ts-expect-error arithmetic on text
  boats.where((b) => b.name.add(1).eq(1));
  // @ts-expect-error no such key
  boats.where((b) => b.settings.get('colour').isNull());
  // @ts-expect-error not a condition
  boats.where((b) => b.name);
  // @ts-expect-error an expression is not a value
  boats.where((b) => b.name === 'Tern');
  // @ts-expect-error an expression is not a value
  boats.where((b) => b.id > 3);
  // @ts-expect-error no such member
  boats.where({ nmae: 'x' });
  // @ts-expect-error a wrong value
  boats.where({ name: 1 });
}

export function sorting(): void {
  boats.orderBy('name').thenByDescending(fromRequest);
  // @ts-expect-error no such member
  boats.orderBy('nmae');
  // @ts-expect-error not an expression
  boats.orderBy(() => 1);
}

export async function projections(): Promise<void> {
  expectType<string[]>()(await boats.select((b) => b.name).toArray());
  const row = await boats
    .select((b) => ({
      boat: b,
      nick: b.nick,
      shown: b.nick.coalesce(b.name),
      town: b.marina.office.town,
      nested: { count: b.sails.count(), areas: b.sails.select((s) => s.area) },
      biggest: b.sails.orderByDescending((s) => s.area).firstOrNull(),
      size: b.beam.gt(3).choose('wide', 'narrow'),
      kind: 'boat',
    }))
    .first();
  expectType<{
    boat: Boat;
    nick: string | null;
    shown: string;
    town: string | null;
    nested: { count: number; areas: number[] };
    biggest: Sail | null;
    size: string;
    kind: string;
  }>()(row);
  expectType<string>()(await sails.select((s) => s.boat.name).first());
  expectType<Decimal>()(await sails.select((s) => s.area.multiply(s.boat.price)).first());
  expectType<number | null>()(await boats.select((b) => asType(b, Yacht).masts).first());
  expectType<Yacht[]>()(await boats.ofType(Yacht).toArray());
  const chained = boats.select((b) => ({ n: b.name })).where((x) => x.n.contains('a'));
  expectType<{ n: string } | null>()(await chained.firstOrNull());
}

export async function aggregates(): Promise<void> {
  expectType<number>()(await sails.sum((s) => s.area));
  expectType<number>()(await sails.select((s) => s.area).sum());
  expectType<bigint>()(await boats.sum((b) => b.serial));
  expectType<Decimal | null>()(await boats.average((b) => b.serial, { timeout: 5 }));
  expectType<Date | null>()(await boats.max((b) => b.seen));
  const groups = sails.groupBy((s) => ({ id: s.boatId })).where((g) => g.count().gt(1));
  const totals = await groups.select((g) => ({ id: g.key.id, area: g.sum((s) => s.area) })).toArray();
  expectType<{ id: number; area: number }[]>()(totals);
  expectType<Sail[]>()((await groups.first()).items);
  // @ts-expect-error dates have no sum
  await boats.sum((b) => b.seen);
}

export async function includes(): Promise<void> {
  expectType<string>()((await sails.include((s) => s.boat).first()).boat.name);
  // @ts-expect-error it was not included
  (await sails.first()).boat.name;
  // @ts-expect-error the relationship is optional
  (await boats.include((b) => b.marina).first()).marina.id;
  const boat = await boats
    .include((b) => b.crew)
    .include(
      (b) => b.sails,
      (all) => all.where((s) => s.area.gt(1)).take(2),
    )
    .thenInclude((s) => s.boat)
    .thenInclude((b) => b.crew)
    .first();
  expectType<number>()(boat.crew.length);
  expectType<number[]>()(boat.sails.map((s) => s.boat.crew.length));
  expectType<number>()((await sails.include((s) => s.boat.crew).first()).boat.crew.length);
  boats.include((b) => b.sails.orderBy((s) => s.area).take(1));
  boats.include((b) => asType(b, Yacht).owner).thenInclude((s) => s.mentor);
  // @ts-expect-error not a navigation
  boats.include((b) => b.name);
  // @ts-expect-error a member of another class
  boats.include((b) => b.sails).thenInclude((s) => s.marina);
}

export function reassignment(): Query<Boat> {
  let query: Query<Boat> = boats;
  query = query.include((b) => b.sails).thenInclude((s) => s.boat);
  let included = boats.include((b) => b.crew);
  included = included.where({ name: 'x' }).orderBy('name');
  return fromRequest ? query : included;
}

export async function updates(): Promise<void> {
  await boats.executeUpdate({ name: 'x', nick: null, seen: null });
  await boats.executeUpdate((b) => ({ name: b.name.concat('!'), rig: Rig.Sloop, price: b.price.multiply(2) }));
  // @ts-expect-error no such member
  await boats.executeUpdate((b) => ({ name: b.name, nmae: 'x' }));
  // @ts-expect-error a wrong type
  await boats.executeUpdate((b) => ({ name: b.id }));
  // @ts-expect-error it is required
  await boats.executeUpdate({ name: null });
}
