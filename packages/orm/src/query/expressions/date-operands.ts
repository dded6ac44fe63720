import { QueryError } from '../errors/query-error';
import { nodeOf } from './expression-object';
import { scalarShape } from './expression-shape';
import { createNode, describe, type Node } from './nodes';
import { isPlainObject, toOperand, valueNode } from './operands';
import type { DatePart, DateUnit } from './operator-names';

const units: readonly DateUnit[] = [
  'year',
  'quarter',
  'month',
  'week',
  'day',
  'hour',
  'minute',
  'second',
  'millisecond',
];

function unitOf(name: unknown, subject: Node, operator: string): DateUnit {
  const unit = units.find((known) => name === known || name === `${known}s`);
  if (unit) return unit;
  const names = units.map((known) => (operator === 'truncate' ? known : `${known}s`)).join(', ');
  throw new QueryError('invalidValue', `${describe(subject)}.${operator}() takes one of these units: ${names}.`);
}

const knownZones = new Set(['UTC']);

function isZoneName(name: string): boolean {
  if (knownZones.has(name)) return true;
  try {
    // Postgres takes a bare name such as CET for a fixed offset, without its summer time.
    if (!/\/|^(UTC|GMT)$/i.test(name)) return false;
    new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions();
  } catch {
    return false;
  }
  if (knownZones.size < 1000) knownZones.add(name);
  return true;
}

/** `given` holds the zone, if the call had one. */
function zoneNodes(given: readonly unknown[], subject: Node, operator: string): Node[] {
  const [zone] = given;
  if (given.length === 0) return [];
  if (zone === undefined || nodeOf(zone)) return [toOperand(zone, subject, operator)];
  if (typeof zone === 'string' && (isZoneName(zone) || /^[+-][01]\d:[0-5]\d$/.test(zone))) return [valueNode(zone)];
  throw new QueryError(
    'invalidValue',
    `${describe(subject)}.${operator}() was given an unknown time zone. Give a name such as 'Europe/Oslo' or 'UTC', or an offset such as '+05:30'.`,
  );
}

export function datePartNode(op: DatePart, subject: Node, zone: readonly unknown[]): Node {
  return createNode(op, [subject, ...zoneNodes(zone, subject, op)], scalarShape);
}

export function truncateNode(subject: Node, name: unknown, zone: readonly unknown[]): Node {
  const unit = unitOf(name, subject, 'truncate');
  return createNode('truncate', [subject, ...zoneNodes(zone, subject, 'truncate')], scalarShape, unit, unit);
}

export function sinceNode(subject: Node, other: unknown, name: unknown, zone: readonly unknown[]): Node {
  const unit = unitOf(name, subject, 'since');
  const args = [subject, toOperand(other, subject, 'since'), ...zoneNodes(zone, subject, 'since')];
  return createNode('since', args, scalarShape, unit, unit);
}

export function shiftNode(op: 'plus' | 'minus', subject: Node, duration: unknown, zone: readonly unknown[]): Node {
  if (!isPlainObject(duration)) {
    throw new QueryError(
      'invalidValue',
      `${describe(subject)}.${op}() takes amounts in an object, such as { days: 7 }.`,
    );
  }
  const given = Object.entries(duration)
    .map(([name, amount]) => ({ unit: unitOf(name, subject, op), amount }))
    // A detour through the wall clock would move a time in the hour that autumn repeats.
    .filter(({ amount }) => amount !== 0);
  const amounts = given.map(({ amount }) => toOperand(amount, subject, op));
  const used = given.map(({ unit }) => unit);
  return createNode(op, [subject, ...amounts, ...zoneNodes(zone, subject, op)], scalarShape, used, used.join());
}
