import type { Executor, OperationOptions, RawRow, Session } from '@keelson/postgres';
import type { Column } from '../../mapping/column';
import { type Identity, joinIdentities } from '../../mapping/key-identity';
import type { Change, Text } from '../changes/change';
import type { ChangeList } from '../changes/change-list';
import type { Command } from '../changes/command';
import type { Batch } from '../ordering/batching';
import { isSequenced, type WritePlan } from '../statements/write-plan';
import { boundColumn } from '../statements/write-sql';

/** Makes the error for commands that affected no row. */
export type MissedRows = (commands: readonly Command[]) => Error;

/** The rows that an insert returned cannot be paired with its entities for certain. */
class Unpaired extends Error {}

/** Well under what a JavaScript string and a Postgres parameter can hold. */
const CHARACTERS_PER_STATEMENT = 64_000_000;

/** Runs the batches of one save on one connection. */
export class BatchSender {
  /** Set for the second attempt, which leaves no doubt about which row is which. */
  #insertsOneByOne = false;

  constructor(
    private readonly changes: ChangeList,
    private readonly options: OperationOptions | undefined,
    private readonly missed: MissedRows,
  ) {}

  /** Runs work that sends batches, whole or not at all. */
  async atomically(session: Session, work: (executor: Executor) => Promise<void>): Promise<void> {
    try {
      await session.atomically(work, this.options);
    } catch (error) {
      if (!(error instanceof Unpaired)) throw error;
      this.#insertsOneByOne = true;
      await session.atomically(work, this.options);
    }
  }

  async send(executor: Executor, batches: readonly Batch[]): Promise<void> {
    const missed: Command[] = [];
    for (const { plan, commands } of batches) {
      // After a conflict, only go on while that can find more of them.
      if (missed.length > 0 && (plan.action === 'insert' || plan.action === 'purge')) break;
      const alone = plan.action === 'insert' && (this.#insertsOneByOne || plan.pairing === 'oneByOne');
      try {
        for (const some of alone ? commands.map((command) => [command]) : splitBySize(commands, changeOfCommand)) {
          for (const command of await this.#run(executor, plan, some)) missed.push(command);
        }
      } catch (error) {
        if (missed.length === 0) throw error;
        break;
      }
    }
    if (missed.length > 0) throw this.missed(missed);
  }

  /** Gives the commands that affected no row. */
  async #run(executor: Executor, plan: WritePlan, commands: readonly Command[]): Promise<readonly Command[]> {
    for (let at = 0; at < commands.length; at++) (commands[at] as Command).change.resolveAwaited(this.changes);
    const parameters = [
      ...plan.written.map((column) => boundColumn(column, textsOf(commands, column, textToWrite))),
      ...plan.conditions.map(({ column }) => boundColumn(column, textsOf(commands, column, textToFind))),
    ];
    if (parameters.length === 0) parameters.push(String(commands.length));
    const { rows, rowCount } = await executor.execute(plan.statement, parameters, this.options);
    if (plan.action === 'purge' || commands[0]?.mayBeGone || (plan.action === 'insert' && plan.layout.isBareJoin))
      return [];
    if (plan.action !== 'insert') return receiveNumbered(plan, commands, rows);
    if (commands.length === 1 && rowCount === 0) return commands;
    if (rowCount !== commands.length) throw new Unpaired();
    if (plan.generated.length === 0) return [];
    const paired = commands.length === 1 ? rows : pair(plan, commands, rows);
    for (let at = 0; at < commands.length; at++) {
      receive((commands[at] as Command).change, plan.generated, paired[at] as RawRow, 0);
    }
    return [];
  }
}

/** Splits rows whose text is too much for one statement. */
export function splitBySize<T>(items: readonly T[], changeOf: (item: T) => Change): (readonly T[])[] {
  const parts: (readonly T[])[] = [];
  let [from, size] = [0, 0];
  for (let at = 0; at < items.length; at++) {
    const { texts } = changeOf(items[at] as T);
    for (let index = 0; index < texts.length; index++) size += texts[index]?.length ?? 0;
    if (size < CHARACTERS_PER_STATEMENT && at < items.length - 1) continue;
    parts.push(items.slice(from, at + 1));
    [from, size] = [at + 1, 0];
  }
  return parts;
}

function changeOfCommand({ change }: Command): Change {
  return change;
}

function textsOf(commands: readonly Command[], column: Column, textOf: typeof textToWrite): Text[] {
  const texts = new Array<Text>(commands.length);
  for (let at = 0; at < commands.length; at++) texts[at] = textOf(commands[at] as Command, column);
  return texts;
}

function textToWrite({ change, withheld }: Command, column: Column): Text {
  return withheld?.includes(column) ? null : (change.texts[column.index] ?? null);
}

function textToFind({ change: { expected, texts } }: Command, { index }: Column): Text {
  return expected[index] === undefined ? (texts[index] ?? null) : expected[index];
}

export function receive(change: Change, columns: readonly Column[], row: RawRow, offset: number): void {
  for (let at = 0; at < columns.length; at++) change.receive(columns[at] as Column, row[offset + at] ?? null);
}

function receiveNumbered({ generated }: WritePlan, commands: readonly Command[], rows: readonly RawRow[]): Command[] {
  if (generated.length === 0 && rows.length === commands.length) return [];
  const found = new Uint8Array(commands.length);
  for (const row of rows) {
    const at = Number(row[0]) - 1;
    found[at] = 1;
    receive((commands[at] as Command).change, generated, row, 1);
  }
  return commands.filter((_, at) => found[at] === 0);
}

/**
 * Puts an insert's rows in the order of its commands. SQL promises no order for `returning`, so rows are found by key.
 * Where a sequence makes the key, it is drawn in the order of the `order by`, and the rows must agree with that.
 */
function pair(plan: WritePlan, commands: readonly Command[], rows: readonly RawRow[]): readonly RawRow[] {
  const { generated, layout } = plan;
  if (plan.pairing === 'bySequence') {
    const at = generated.findIndex(isSequenced);
    if (!isAscending(rows, at)) throw new Unpaired();
    return rows;
  }
  const { columns, identifiers } = layout.primaryKey;
  const identify = (textAt: (at: number, column: Column) => Text | undefined): Identity =>
    joinIdentities(columns.length, (at) => {
      const column = columns[at] as Column;
      const text = textAt(at, column) ?? null;
      return identifiers[at]?.(column.decode(text), text);
    });
  const byKey = new Map(rows.map((row) => [identify((at) => row[generated.length + at]), row]));
  return commands.map(({ change }) => {
    const row = byKey.get(identify((_, { index }) => change.texts[index]));
    if (row === undefined) throw new Unpaired();
    return row;
  });
}

function isAscending(rows: readonly RawRow[], position: number): boolean {
  for (let at = 1; at < rows.length; at++) {
    if (!isBelow(rows[at - 1]?.[position] ?? '', rows[at]?.[position] ?? '')) return false;
  }
  return true;
}

function isBelow(left: string, right: string): boolean {
  // Beyond 2^53 neighbours are equal as numbers.
  return Number(left) < Number(right) || (/^-?\d+ -?\d+$/.test(`${left} ${right}`) && BigInt(left) < BigInt(right));
}
