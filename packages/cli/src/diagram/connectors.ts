import type { Cardinality, Relationship, RelationshipEnd } from './diagram';
import { type Box, HEADER_HEIGHT, type Layout, LOOP_WIDTH, ROW_HEIGHT, STUB } from './layout';

/** Where a line meets a table. */
export interface Port {
  readonly x: number;
  readonly y: number;
  /** 1 on a table's right side, and -1 on its left. */
  readonly outwards: number;
  readonly cardinality: Cardinality;
}

/** A relationship's line, from the row of its key to the row of its foreign key. */
export interface Connector {
  readonly relationship: Relationship;
  readonly path: string;
  readonly ports: readonly [Port, Port];
  readonly hops: readonly Hop[];
}

/** The part of a line in one gap between ranks, which is known by its left edge. */
export interface Hop {
  readonly gap: number;
  readonly leftY: number;
  readonly rightY: number;
}

interface Stop {
  readonly rank: Box['rank'];
  readonly y: number;
}

const PORT_SPACING = 12;
const CORNER = 6;

/** Routes each relationship. dagre only joins whole boxes, so its route serves just to get past other tables. */
export function connect(relationships: readonly Relationship[], { boxes, crossings }: Layout): Connector[] {
  const boxOf = ({ table }: RelationshipEnd): Box => boxes.get(table) as Box;
  const portAt = (end: RelationshipEnd, other: RelationshipEnd): Port => {
    const { table, left, top, width, rank } = boxOf(end);
    const outwards = boxOf(other).rank.left >= rank.left ? 1 : -1;
    const row = table.columns.findIndex(({ name }) => name === end.columns[0]);
    // An alternate key of a base class is in another table than the one that the line leads to.
    const y = top + (row < 0 ? HEADER_HEIGHT / 2 : HEADER_HEIGHT + 2 + (row + 0.5) * ROW_HEIGHT);
    return { x: outwards > 0 ? left + width : left, y, outwards, cardinality: end.cardinality };
  };
  const ends = relationships.map((r): [Port, Port] => [
    portAt(r.principal, r.dependent),
    portAt(r.dependent, r.principal),
  ]);
  const separate = separatingByCardinality(ends.flat());

  const loops = new Map<Box, number>();
  return relationships.map((relationship, index) => {
    const ports = (ends[index] as [Port, Port]).map(separate) as [Port, Port];
    const [from, to] = [boxOf(relationship.principal), boxOf(relationship.dependent)];
    if (from === to) {
      loops.set(from, (loops.get(from) ?? 0) + 1);
      return { relationship, ports, hops: [], path: loop(ports, loops.get(from) ?? 1) };
    }
    const stops = [
      { rank: from.rank, y: ports[0].y },
      ...(crossings.get(relationship) ?? []),
      { rank: to.rank, y: ports[1].y },
    ];
    return { relationship, ports, hops: hopsBetween(stops), path: across(ports, stops) };
  });
}

/** Lines with the same mark may share a port. Different marks on one row are moved apart. */
function separatingByCardinality(ports: readonly Port[]): (port: Port) => Port {
  const marks = new Map<string, Set<Cardinality>>();
  const placeOf = ({ x, y }: Port): string => `${x} ${y}`;
  for (const port of ports)
    marks.set(placeOf(port), (marks.get(placeOf(port)) ?? new Set<Cardinality>()).add(port.cardinality));
  return (port) => {
    const here = [...(marks.get(placeOf(port)) ?? [])].sort();
    return { ...port, y: port.y + (here.indexOf(port.cardinality) - (here.length - 1) / 2) * PORT_SPACING };
  };
}

function hopsBetween(stops: readonly Stop[]): Hop[] {
  const ordered = [...stops].sort((a, b) => a.rank.left - b.rank.left);
  return ordered.slice(1).map((right, index) => {
    const left = ordered[index] as Stop;
    return { gap: left.rank.right, leftY: left.y, rightY: right.y };
  });
}

function across([start, end]: readonly [Port, Port], stops: readonly Stop[]): string {
  const direction = start.outwards;
  const curves = stops.slice(1).map(({ rank, y }, index) => {
    const previous = stops[index] as Stop;
    const leaves = Math.round((direction > 0 ? previous.rank.right : previous.rank.left) + direction * STUB * 0.7);
    const arrives = Math.round((direction > 0 ? rank.left : rank.right) - direction * STUB * 0.7);
    const middle = Math.round((leaves + arrives) / 2);
    return `H${leaves}C${middle} ${previous.y} ${middle} ${y} ${arrives} ${y}`;
  });
  return `M${start.x} ${start.y}${curves.join('')}H${end.x}`;
}

function loop([start, end]: readonly [Port, Port], nth: number): string {
  const x = start.x + STUB + nth * LOOP_WIDTH;
  const turn = Math.sign(end.y - start.y) * CORNER;
  return (
    `M${start.x} ${start.y}H${x - CORNER}Q${x} ${start.y} ${x} ${start.y + turn}` +
    `V${end.y - turn}Q${x} ${end.y} ${x - CORNER} ${end.y}H${end.x}`
  );
}
