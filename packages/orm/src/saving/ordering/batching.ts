import type { EntityType } from '@keelson/model';
import type { Command } from '../changes/command';
import { type WritePlan, WritePlans } from '../statements/write-plan';
import { tablesReachedBy } from './cascade-reach';
import { breakCycles, cycleError } from './cycles';
import type { Edge } from './dependencies';

/** Commands that go in one statement. */
export interface Batch {
  readonly plan: WritePlan;
  readonly commands: readonly Command[];
}

interface Group {
  readonly plan: WritePlan;
  ready: Node[];
  /** Edges from other groups that have yet to run. */
  waitsForOthers: number;
}

interface Node {
  readonly command: Command;
  readonly position: number;
  readonly group: Group;
  waits: number;
  next: Edge[] | undefined;
}

/**
 * The batches of a save that only inserts, where the model shows that no row can point at one of its own batch or a
 * later one. That is most large saves, and spares them a graph of their rows. Gives nothing for any other save.
 */
export function batchesInModelOrder(commands: readonly Command[]): Batch[] | undefined {
  const plans = new WritePlans();
  const byPlan = new Map<WritePlan, Command[]>();
  for (let at = 0; at < commands.length; at++) {
    const command = commands[at] as Command;
    if (command.action !== 'insert' || command.change.commands.length > 1) return undefined;
    const plan = plans.of(command);
    const own = byPlan.get(plan);
    if (own === undefined) byPlan.set(plan, [command]);
    else own.push(command);
  }
  const batches = Array.from(byPlan, ([plan, own]) => ({ plan, commands: own }));
  batches.sort((a, b) => comparePlans(a.plan, b.plan));
  const notYetInserted = new Set<EntityType>();
  for (const { plan } of batches.toReversed()) {
    const { rootType, foreignKeys } = plan.layout.type;
    notYetInserted.add(rootType);
    if (foreignKeys.some(({ principal }) => notYetInserted.has(principal.rootType))) return undefined;
  }
  return batches;
}

/** Puts the commands in an order that Postgres accepts, in as few statements as it can. */
export function orderIntoBatches(commands: readonly Command[], edges: readonly Edge[]): Batch[] {
  const first = sort(commands, edges);
  if (first.stuck.length === 0) return first.batches;
  const broken = breakCycles(commands, edges, first.stuck);
  const second = sort(broken.commands, broken.edges);
  if (second.stuck.length > 0) throw cycleError(second.stuck, broken.edges);
  return second.batches;
}

function sort(commands: readonly Command[], edges: readonly Edge[]): { batches: Batch[]; stuck: Command[] } {
  const { nodes, groups } = buildGraph(commands, edges);
  const batches: Batch[] = [];
  for (let group = nextGroup(groups); group !== undefined; group = nextGroup(groups)) {
    const taken = group.ready.sort((a, b) => a.position - b.position);
    const later = new Set<Node>();
    group.ready = [];
    // The list grows: a row may follow its principal within the statement, as keys are checked at its end.
    for (const { next } of taken) {
      if (next === undefined) continue;
      for (const edge of next) {
        const node = nodes[edge.after.position] as Node;
        if (node.group !== group) node.group.waitsForOthers--;
        else if (!sharesStatement(edge)) later.add(node);
        if (--node.waits > 0) continue;
        (node.group === group && !later.has(node) ? taken : node.group.ready).push(node);
      }
    }
    if (group.plan.action !== 'insert') taken.sort(byKey);
    batches.push({ plan: group.plan, commands: taken.map(({ command }) => command) });
  }
  return { batches, stuck: nodes.filter(({ waits }) => waits > 0).map(({ command }) => command) };
}

function sharesStatement(edge: Edge): boolean {
  return edge.kind === 'dependent' || (edge.kind === 'principal' && !edge.awaitsKey);
}

/** Saves that lock their rows in one order wait for each other, where they would otherwise deadlock. */
function byKey(a: Node, b: Node): number {
  const [left, right] = [a.command.change.entry.identity as string, b.command.change.entry.identity as string];
  return left < right ? -1 : Number(left > right);
}

/** Prefers a group that nothing more will be added to, so that it is sent once. */
function nextGroup(groups: readonly Group[]): Group | undefined {
  const ready = groups.filter((group) => group.ready.length > 0);
  const waiting = groups.filter(({ plan, waitsForOthers }) => plan.action === 'update' && waitsForOthers > 0);
  // A row that is being moved away must go before a delete can cascade to it through rows that are not tracked.
  const endangers = ({ plan, ready: [first] }: Group): boolean =>
    plan.action === 'delete' &&
    waiting.some(({ plan: { table } }) => tablesReachedBy((first as Node).command).has(table));
  const safe = ready.filter((group) => !endangers(group));
  const candidates = safe.length > 0 ? safe : ready;
  return candidates.find(({ waitsForOthers }) => waitsForOthers === 0) ?? candidates[0];
}

function buildGraph(commands: readonly Command[], edges: readonly Edge[]): { nodes: Node[]; groups: Group[] } {
  const plans = new WritePlans();
  const groups = new Map<WritePlan, Group>();
  const nodes = commands.map((command, position): Node => {
    const plan = plans.of(command);
    let group = groups.get(plan);
    if (group === undefined) {
      group = { plan, ready: [], waitsForOthers: 0 };
      groups.set(plan, group);
    }
    command.position = position;
    return { command, position, group, waits: 0, next: undefined };
  });
  for (const edge of edges) {
    const before = nodes[edge.before.position] as Node;
    const node = nodes[edge.after.position] as Node;
    before.next ??= [];
    before.next.push(edge);
    node.waits++;
    if (before.group !== node.group) node.group.waitsForOthers++;
  }
  for (const node of nodes) if (node.waits === 0) node.group.ready.push(node);
  return { nodes, groups: [...groups.values()].sort((a, b) => comparePlans(a.plan, b.plan)) };
}

const actionOrder = ['update', 'purge', 'delete', 'insert'];

/**
 * Where nothing tracked says otherwise: updates go before the deletes that might cascade to their rows, dependents are
 * deleted before their principals, and deletes free their unique values before inserts.
 */
function comparePlans(a: WritePlan, b: WritePlan): number {
  const byDepth = depthOf(a.layout.type) - depthOf(b.layout.type);
  const byAction = actionOrder.indexOf(a.action) - actionOrder.indexOf(b.action);
  return (
    byAction ||
    (a.action === 'delete' ? -byDepth : byDepth) ||
    (a.table.name < b.table.name ? -1 : Number(a.table.name > b.table.name))
  );
}

const depths = new WeakMap<EntityType, number>();

/** How many foreign keys lead from the type to one that has none. */
function depthOf(type: EntityType): number {
  let depth = depths.get(type);
  if (depth === undefined) {
    // A cycle ends here.
    depths.set(type, 0);
    const others = type.foreignKeys.filter(({ principal }) => principal.rootType !== type.rootType);
    depth = Math.max(0, ...others.flatMap(({ principal }) => principal.concreteTypes.map((each) => depthOf(each) + 1)));
    depths.set(type, depth);
  }
  return depth;
}
