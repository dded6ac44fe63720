import { Graph, layout } from '@dagrejs/dagre';
import type { Diagram, DiagramTable, Relationship } from './diagram';
import { shelve } from './shelves';

/** Text is monospaced, so that its width is known without a font at hand. */
export const CHARACTER_WIDTH = 7.3;
export const HEADER_HEIGHT = 30;
export const ROW_HEIGHT = 22;
export const PADDING = 10;
const MARGIN = 16;
const GAP_BETWEEN_RANKS = 130;
/** The room at the right of a table for each line that comes back to it. */
export const LOOP_WIDTH = 14;
/** The straight piece at each end of a line, on which its cardinality is drawn. */
export const STUB = 26;

/** A table's place on the page. */
export interface Box {
  readonly table: DiagramTable;
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  /** Where column names start, after the key marks. */
  readonly nameOffset: number;
  readonly rank: Rank;
}

/** A vertical band of tables. Lines run straight within a band, and curve between bands. */
export interface Rank {
  readonly left: number;
  readonly right: number;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: ReadonlyMap<string, Box>;
  /** For each relationship, the ranks that it passes from the principal on, and the height at which each is free. */
  readonly crossings: ReadonlyMap<Relationship, readonly { readonly rank: Rank; readonly y: number }[]>;
}

/** Places related tables from left to right, and under them, in rows, the views and tables that no line leads away from. */
export function layOut({ tables, relationships }: Diagram): Layout {
  const between = relationships.filter(({ principal, dependent }) => principal.table !== dependent.table);
  const related = new Set(between.flatMap(({ principal, dependent }) => [principal.table, dependent.table]));
  const layout = layOutRelated(
    tables.filter(({ name }) => related.has(name)).map((table) => sizeOf(table, relationships)),
    between,
  );
  const lone = tables
    .filter(({ name }) => !related.has(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((table) => sizeOf(table, relationships));
  if (lone.length === 0) return layout;

  const { places, width, height } = shelve(
    lone.map((size) => ({ size, width: size.width + size.loopRoom, height: size.height })),
    layout.width - 2 * MARGIN,
  );
  const start = related.size > 0 ? layout.height + MARGIN : MARGIN;
  const boxes = new Map(layout.boxes);
  for (const [{ size, width: room }, place] of places) {
    const left = MARGIN + place.left;
    boxes.set(size.table.name, { ...size, left, top: start + place.top, rank: { left, right: left + room } });
  }
  return { ...layout, boxes, width: Math.max(layout.width, width + 2 * MARGIN), height: start + height + MARGIN };
}

type Sized = Pick<Box, 'table' | 'width' | 'height' | 'nameOffset'> & { readonly loopRoom: number };

function sizeOf(table: DiagramTable, relationships: readonly Relationship[]): Sized {
  const loops = relationships.filter((r) => r.principal.table === table.name && r.dependent.table === table.name);
  return { table, loopRoom: loops.length > 0 ? STUB + loops.length * LOOP_WIDTH : 0, ...measure(table) };
}

/** Principals come before their dependents. */
function layOutRelated(sizes: readonly Sized[], between: readonly Relationship[]): Layout {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({
    rankdir: 'LR',
    nodesep: 28,
    edgesep: 14,
    ranksep: GAP_BETWEEN_RANKS,
    marginx: MARGIN,
    marginy: MARGIN,
  });
  // Numbers name the nodes, since dagre keeps them as keys of plain objects.
  const ids = new Map(sizes.map(({ table }, index) => [table.name, `t${index}`]));
  const idOf = (name: string): string => ids.get(name) ?? '';
  for (const { table, width, height, loopRoom } of sizes)
    graph.setNode(idOf(table.name), { width: width + loopRoom, height });
  for (const [index, { principal, dependent }] of between.entries()) {
    graph.setEdge(idOf(principal.table), idOf(dependent.table), {}, `r${index}`);
  }
  if (sizes.length > 0) layout(graph);

  // The nodes of a rank share their centre.
  const ranks = new Map<number, Rank>();
  for (const { table } of sizes) {
    const { x, width } = graph.node(idOf(table.name));
    const left = Math.min(Math.round(x - width / 2), ranks.get(x)?.left ?? x);
    ranks.set(x, { left, right: Math.round(2 * x - left) });
  }
  const boxes = new Map<string, Box>();
  for (const { loopRoom, ...size } of sizes) {
    const { x, y } = graph.node(idOf(size.table.name));
    const rank = ranks.get(x) as Rank;
    // One width for a whole rank lines the tables up.
    const widest = Math.max(
      ...sizes.filter(({ table }) => graph.node(idOf(table.name)).x === x).map(({ width }) => width),
    );
    const width = Math.min(widest, rank.right - rank.left - loopRoom);
    boxes.set(size.table.name, { ...size, rank, width, left: rank.left, top: Math.round(y - size.height / 2) });
  }

  const crossings = new Map(
    between.map((relationship, index) => {
      const { principal, dependent } = relationship;
      const points: { x: number; y: number }[] = graph.edge(
        idOf(principal.table),
        idOf(dependent.table),
        `r${index}`,
      ).points;
      const passed = points.slice(1, -1).flatMap(({ x, y }) => {
        const rank = ranks.get(x);
        return rank ? [{ rank, y }] : [];
      });
      return [relationship, passed];
    }),
  );
  const { width = 2 * MARGIN, height = 2 * MARGIN } = graph.graph();
  const lowest = [...crossings.values()].flat().reduce((most, { y }) => Math.max(most, y + MARGIN), height);
  return { width: Math.ceil(width), height: Math.ceil(lowest), boxes, crossings };
}

/** The type as a box shows it: a question mark says that the column is nullable. */
export function typeLabel({ type, nullable }: DiagramTable['columns'][number]): string {
  return nullable ? `${type}?` : type;
}

function measure({ name, isView, columns }: DiagramTable): Pick<Box, 'width' | 'height' | 'nameOffset'> {
  const widest = (texts: readonly string[]): number => Math.max(0, ...texts.map(textWidth));
  const nameOffset = Math.ceil(PADDING + widest(columns.map(({ keys }) => keys.map((key) => `${key} `).join(''))));
  const rows = nameOffset + widest(columns.map((column) => `${column.name}   ${typeLabel(column)}`));
  const header = PADDING + textWidth(isView ? `${name}   view` : name) * 1.1;
  return {
    width: Math.ceil(Math.max(rows, header) + PADDING),
    height: HEADER_HEIGHT + columns.length * ROW_HEIGHT + 4,
    nameOffset,
  };
}

function textWidth(text: string): number {
  const wide = text.match(/[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/g)?.length ?? 0;
  return (text.length + wide) * CHARACTER_WIDTH;
}
