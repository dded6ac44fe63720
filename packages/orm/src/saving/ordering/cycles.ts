import { TrackingError } from '../../errors/tracking-error';
import type { Column } from '../../mapping/column';
import { describeKey } from '../../mapping/entity-types';
import { clearableColumns, isOptional } from '../../tracking/linking/foreign-keys';
import { Command } from '../changes/command';
import { findComponents } from './components';
import type { Edge } from './dependencies';

interface Graph {
  readonly commands: Command[];
  readonly edges: Edge[];
}

/** Breaks the cycles among the stuck commands wherever a column may be null for a moment. */
export function breakCycles(commands: readonly Command[], edges: readonly Edge[], stuck: readonly Command[]): Graph {
  const successors = new Map(stuck.map((command): [Command, Command[]] => [command, []]));
  for (const { before, after } of edges) successors.get(before)?.push(after);
  const components = findComponents(stuck, (command) => successors.get(command) ?? []);
  const isCyclic = ({ before, after }: Edge): boolean =>
    components.has(before) && components.get(before) === components.get(after);
  const deletesOnly = new Map<number | undefined, boolean>();
  for (const { before, after } of edges.filter(isCyclic)) {
    const isOneStatement = before.action === 'delete' && after.action === 'delete' && before.part === after.part;
    deletesOnly.set(components.get(before), isOneStatement && deletesOnly.get(components.get(before)) !== false);
  }
  const breaker = new Breaker(commands);
  for (const edge of edges) {
    if (!isCyclic(edge)) breaker.edges.push(edge);
    else if (!deletesOnly.get(components.get(edge.before))) breaker.break(edge);
  }
  return breaker;
}

class Breaker implements Graph {
  readonly commands: Command[];
  readonly edges: Edge[] = [];
  readonly #earlier = new Map<Command, Command>();
  readonly #later = new Map<Command, Command>();

  constructor(commands: readonly Command[]) {
    this.commands = [...commands];
  }

  break(edge: Edge): void {
    const { before, after } = edge;
    // Rows outside a filtered index may share its value, and only Postgres can tell which are.
    if (edge.kind === 'unique' && edge.unique.isFiltered && !writesAny(before, edge.unique.columns)) return;
    const columns = nullableColumns(edge);
    if (columns.length === 0) {
      if (edge.kind !== 'unique' || !edge.unique.isFiltered) this.edges.push(edge);
    } else if (edge.kind === 'principal') this.edges.push({ ...edge, after: this.#writeLater(after, columns) });
    else this.edges.push({ ...edge, before: this.#clearEarlier(before, columns) });
  }

  #writeLater(command: Command, columns: readonly Column[]): Command {
    command.withheld = [...(command.withheld ?? []), ...columns];
    const later = this.#extra(this.#later, command, columns, (extra) => ({ before: command, after: extra }));
    later.checksTokens = false;
    return later;
  }

  #clearEarlier(command: Command, columns: readonly Column[]): Command {
    const earlier = this.#extra(this.#earlier, command, columns, (extra) => ({ before: extra, after: command }));
    earlier.withheld = earlier.columns;
    command.checksTokens = false;
    return earlier;
  }

  #extra(
    known: Map<Command, Command>,
    command: Command,
    columns: readonly Column[],
    order: (extra: Command) => Pick<Edge, 'before' | 'after'>,
  ): Command {
    let extra = known.get(command);
    if (extra === undefined) {
      extra = new Command(command.change, 'update', command.part, []);
      // A row that is being taken over may still be of its old class.
      extra.resets = command.resets && { toDefault: [], toNull: [] };
      known.set(command, extra);
      this.commands.push(extra);
      this.edges.push({ kind: 'sequence', ...order(extra) });
    }
    extra.columns = [...new Set([...extra.columns, ...columns])];
    return extra;
  }
}

function writesAny(command: Command, columns: readonly Column[]): boolean {
  return command.action === 'delete' || columns.some((column) => command.columns.includes(column));
}

/** The columns that, set to null, take the edge away. */
function nullableColumns(edge: Edge): Column[] {
  if (edge.kind === 'sequence') return [];
  const command = edge.kind === 'principal' ? edge.after : edge.before;
  const { entry } = command.change;
  let candidates: readonly Column[] = [];
  if (edge.kind !== 'unique') candidates = isOptional(edge.link) ? clearableColumns(entry, edge.link) : [];
  else if (edge.unique.nullsDistinct) candidates = edge.unique.columns;
  return candidates
    .filter(({ property }) => property.isColumnNullable && command.part.properties.includes(property))
    .map(({ property }) => entry.layout.column(property))
    .filter((column) => !column.isReadOnly && writesAny(command, [column]));
}

const STEPS_SHOWN = 8;

/** Describes one cycle among commands that cannot run. */
export function cycleError(stuck: readonly Command[], edges: readonly Edge[]): TrackingError {
  const isStuck = new Set(stuck);
  const waitsFor = new Map(edges.filter(({ before }) => isStuck.has(before)).map((edge) => [edge.after, edge]));
  const walked = new Map<Command, Edge>();
  let command = stuck[0] as Command;
  for (; !walked.has(command); command = (waitsFor.get(command) as Edge).before) {
    walked.set(command, waitsFor.get(command) as Edge);
  }
  const cycle = [...walked.values()].slice([...walked.keys()].indexOf(command));
  const steps = cycle.slice(0, STEPS_SHOWN).map((edge) => `${describe(edge.after)} -> (${reasonOf(edge)}) -> `);
  const remedy = cycle.some(({ kind }) => kind === 'unique')
    ? 'To swap unique values that cannot be null, save in two steps within a transaction, through a spare value.'
    : 'Make one of the foreign keys optional, or save in two steps.';
  return new TrackingError(
    `These changes wait for each other, so nothing was saved: ${steps.join('')}` +
      `${cycle.length > STEPS_SHOWN ? `${cycle.length - STEPS_SHOWN} more -> ` : ''}${describe(command)}. The cycle cannot be broken. ${remedy}`,
  );
}

function describe({ action, change }: Command): string {
  return `${action === 'purge' ? 'update' : action} ${change.entry.layout.type.name}`;
}

function reasonOf(edge: Edge): string {
  if (edge.kind === 'sequence') return 'the same entity';
  return edge.kind === 'unique' ? `unique ${describeKey(edge.unique.source)}` : describeKey(edge.link.foreignKey);
}
