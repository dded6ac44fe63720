import { parseStoreType, type StoreType } from '@keelson/model';

/** How a column's values get to another type. */
export interface Conversion {
  /** The new value; absent where Postgres needs no help. */
  readonly using?: string;
  /** True of a row whose value would not survive; absent where all do. */
  readonly check?: string;
  readonly rewrites: boolean;
  /** Whether the result would depend on the connection's time zone. */
  readonly usesTimeZone: boolean;
}

const INTEGERS = ['smallint', 'integer', 'bigint'];

/**
 * A cast cuts and rounds without complaint, so every change that is not plainly a widening gets a check: as a rule,
 * that converting back gives the value that was there. `value` is the column, as SQL.
 */
export function planConversion(fromSql: string, toSql: string, value: string): Conversion {
  const [from, to] = [parseStoreType(fromSql), parseStoreType(toSql)];
  if (from.isArray === to.isArray && isWidening(from, to)) {
    const rewrites = from.base !== to.base ? from.family === 'integer' || from.isArray : from.isArray;
    return { rewrites, usesTimeZone: false };
  }
  const using = convert(value, from, to);
  const usesTimeZone = from.family === 'moment' || to.family === 'moment';
  return { using, check: lossCheck(value, using, from, to), rewrites: true, usesTimeZone };
}

function isWidening(from: StoreType, to: StoreType): boolean {
  const [[fromSize, fromScale = 0], [toSize, toScale = 0]] = [from.modifiers, to.modifiers];
  const isRoomier = toSize === undefined || (fromSize !== undefined && toSize >= fromSize && toScale === fromScale);
  if (from.element === to.element) return true;
  if (from.family === 'integer' && to.family === 'integer') {
    return INTEGERS.indexOf(to.base) >= INTEGERS.indexOf(from.base);
  }
  if (from.base === 'numeric' && to.base === 'numeric') return isRoomier;
  return [from, to].every(({ base }) => base === 'text' || base === 'varchar') && isRoomier;
}

function convert(value: string, from: StoreType, to: StoreType): string {
  if (to.family === 'json' && !to.isArray && (from.isArray || (from.family !== 'text' && from.family !== 'json'))) {
    return `to_jsonb(${value})::${to.sql}`;
  }
  if (from.isArray && !to.isArray) return convert(`(${value})[1]`, parseStoreType(from.element), to);
  if (from.family === 'json' && !from.isArray && to.family !== 'json' && to.family !== 'text') {
    const text = `(${value} #>> '{}')`;
    return to.isArray ? `translate(${text}, '[]', '{}')::${to.sql}` : `${text}::${to.sql}`;
  }
  if (!from.isArray && to.isArray) {
    return `(case when ${value} is not null then array[${convert(value, from, parseStoreType(to.element))}] end)`;
  }

  const suffix = to.isArray ? '[]' : '';
  const families = [from.family, to.family];
  if (!to.isArray && from.family === 'bytes' && to.family === 'text')
    return `convert_from(${value}, 'UTF8')::${to.sql}`;
  if (!to.isArray && from.family === 'text' && to.family === 'bytes') return `convert_to(${value}, 'UTF8')`;
  if (families.includes('boolean') && families.includes('integer')) return `${value}::integer${suffix}::${to.sql}`;
  // A float goes by its text, since the cast to numeric keeps only 15 digits.
  const isDirect =
    families.every((family) => family === 'moment') ||
    (from.family === 'float' && to.family === 'integer') ||
    (from.family !== 'float' && families.every(isNumber)) ||
    from.base === 'text';
  return isDirect ? `${value}::${to.sql}` : `${value}::text${suffix}::${to.sql}`;
}

function isNumber(family: string): boolean {
  return family === 'integer' || family === 'numeric' || family === 'float';
}

function lossCheck(value: string, converted: string, from: StoreType, to: StoreType): string {
  if (from.isArray !== to.isArray && from.family !== 'json' && to.family !== 'json') {
    const [fromElement, toElement] = [parseStoreType(from.element), parseStoreType(to.element)];
    const element = from.isArray ? `(${value})[1]` : value;
    const changes = lossCheck(element, convert(element, fromElement, toElement), fromElement, toElement);
    return from.isArray
      ? `cardinality(${value}) <> 1 or (cardinality(${value}) = 1 and ${element} is null) or ${changes}`
      : changes;
  }
  const suffix = from.isArray ? '[]' : '';
  if (to.family === 'json' && from.family !== 'json' && (from.family !== 'text' || from.isArray !== to.isArray)) {
    return `${value} is not null and ${converted} is null`;
  }
  if (from.family === 'json' && to.family !== 'json' && to.family !== 'text' && !from.isArray) {
    return to.family === 'moment' && !to.isArray
      ? `(${value} #>> '{}')::timestamptz is distinct from ${converted}`
      : `${value}::jsonb is distinct from to_jsonb(${converted})`;
  }
  if (from.family === 'text' && hasManySpellings(to)) {
    // Text spells one value in many ways, so compare what it means, in the type that keeps the most of it.
    const widest = `${widestType(to)}${suffix}`;
    return `${value}::text${suffix}::${widest} is distinct from ${converted}::text${suffix}::${widest}`;
  }
  const back = convert(converted, to, parseStoreType(`${from.base}${suffix}`));
  // Numbers compare by value, since 1.50 is 1.5. All else compares as text, since not every type has equality.
  if (isNumber(from.family)) return `${back} is distinct from ${value}`;
  const comparable = from.family === 'json' ? `::jsonb${suffix}` : '::text collate "C"';
  return `${back}${comparable} is distinct from ${value}${comparable}`;
}

/** Integers are left out, since '007' is a code and not a number. So are unknown types, which may hide a length. */
function hasManySpellings({ family, base }: StoreType): boolean {
  return (
    ['numeric', 'float', 'boolean', 'moment', 'json'].includes(family) ||
    ['uuid', 'time', 'timetz', 'interval'].includes(base)
  );
}

function widestType({ family, base }: StoreType): string {
  if (isNumber(family)) return 'numeric';
  if (family === 'moment') return 'timestamptz';
  if (family === 'json') return 'jsonb';
  return base === 'time' ? 'timetz' : base;
}
