import type { Bound, Call, Executor, OperationOptions, Session } from '@keelson/postgres';
import type { Column } from '../../mapping/column';
import type { Text } from '../changes/change';
import type { ChangeList } from '../changes/change-list';
import type { Command } from '../changes/command';
import type { Batch } from '../ordering/batching';
import { boundColumn } from '../statements/write-sql';
import { receiveRows, Unpaired } from './receive-rows';
import { roundTripsOf } from './round-trips';

/** Makes the error for commands that affected no row. */
export type MissedRows = (commands: readonly Command[]) => Error;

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

  /** Statements travel together, and their answers are judged in order, as if each had waited for the one before. */
  async send(executor: Executor, batches: readonly Batch[]): Promise<void> {
    const missed: Command[] = [];
    // After a conflict, only go on while that can find more of them.
    const isInVain = (batch?: Batch): boolean =>
      missed.length > 0 && (batch?.plan.action === 'insert' || batch?.plan.action === 'purge');
    try {
      for (const trip of roundTripsOf(batches, this.changes, this.#insertsOneByOne)) {
        if (isInVain(trip[0])) break;
        const calls = trip.map((batch) => this.#callFor(batch));
        const { results, failure } = await executor.pipeline(calls, this.options);
        for (const [at, result] of results.entries()) {
          const batch = trip[at] as Batch;
          // The rest of a batch that went one by one still counts.
          if (isInVain(batch) && batch.plan !== trip[at - 1]?.plan) throw this.missed(missed);
          for (const command of receiveRows(batch, result)) missed.push(command);
        }
        if (failure) throw failure;
      }
    } catch (error) {
      if (missed.length === 0) throw error;
    }
    if (missed.length > 0) throw this.missed(missed);
  }

  /** Sends the one command of a save with no transaction around it. */
  async sendAlone(session: Session, batch: Batch): Promise<void> {
    const { parameters } = this.#callFor(batch);
    const missed = receiveRows(
      batch,
      await session.execute(batch.plan.statementFor('alone'), parameters, this.options),
    );
    if (missed.length > 0) throw this.missed(missed);
  }

  #callFor({ plan, commands }: Batch): Call {
    for (const { change } of commands) change.resolveAwaited(this.changes);
    const only = commands.length === 1 ? commands[0] : undefined;
    const bound = (column: Column, textOf: typeof textToWrite): Bound =>
      only
        ? textOf(only, column)
        : boundColumn(
            column,
            commands.map((command) => textOf(command, column)),
          );
    const parameters = [
      ...plan.written.map((column) => bound(column, textToWrite)),
      ...plan.conditions.map(({ column }) => bound(column, textToFind)),
    ];
    if (parameters.length === 0 && !only) parameters.push(String(commands.length));
    return { statement: plan.statementFor(only ? 'one' : 'many'), parameters };
  }
}

function textToWrite({ change, withheld }: Command, column: Column): Text {
  return withheld?.includes(column) ? null : (change.texts[column.index] ?? null);
}

function textToFind({ change: { expected, texts } }: Command, { index }: Column): Text {
  return expected[index] === undefined ? (texts[index] ?? null) : expected[index];
}
