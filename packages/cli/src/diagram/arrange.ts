import { type Connector, connect } from './connectors';
import type { Diagram } from './diagram';
import { type Layout, layOut } from './layout';

/** A layout with its lines. */
export interface Arrangement {
  readonly layout: Layout;
  readonly connectors: readonly Connector[];
}

const MOST_ATTEMPTS = 60;
/** Tables and lines to lay out over all attempts, so that a large model gets fewer. */
const BUDGET = 1500;
/** As bad as this many pixels of climbing. */
const CROSSING_COST = 250;

/**
 * The tidiest of several layouts, the same one every time. dagre's result depends on the order of its input, and it
 * cannot see the crossings that come from the order of rows within a table.
 */
export function arrange({ tables, relationships }: Diagram): Arrangement {
  const attempts = Math.min(MOST_ATTEMPTS, Math.ceil(BUDGET / (tables.length + relationships.length + 1)));
  let seed = 1;
  const shuffled = <T>(items: readonly T[]): T[] => {
    const keyed = items.map((item) => {
      seed = (seed * 48271) % 2147483647;
      return { item, key: seed };
    });
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  };
  const candidates = Array.from({ length: attempts }, () => {
    const layout = layOut({ tables: shuffled(tables), relationships: shuffled(relationships) });
    const connectors = connect(relationships, layout);
    return { layout, connectors, cost: costOf(connectors) + layout.height };
  });
  return candidates.reduce((best, candidate) => (candidate.cost < best.cost ? candidate : best));
}

function costOf(connectors: readonly Connector[]): number {
  const hops = connectors.flatMap((connector) => connector.hops);
  let cost = 0;
  for (const [index, hop] of hops.entries()) {
    cost += Math.abs(hop.rightY - hop.leftY);
    for (const other of hops.slice(0, index)) {
      if (other.gap === hop.gap && (other.leftY - hop.leftY) * (other.rightY - hop.rightY) < 0) cost += CROSSING_COST;
    }
  }
  return cost;
}
