import type { Executor } from '@keelson/postgres';
import { displayName, type Steps, tableOf } from '../operations/operation';
import { fillPages, fillStragglers, measurePages } from '../sql/batch-sql';
import { runDeferredChecks } from '../sql/deferred-checks';
import type { Run } from './run';

/** Fills the next batch of rows in the transaction that holds the lock, and says whether that was the last. */
export async function fillBatch(
  run: Run,
  locked: Executor,
  step: Steps['fillColumn'],
  place: string,
): Promise<boolean> {
  const { fills, options, waits } = run;
  let progress = fills.get(place);
  if (progress === undefined) {
    const [pages, stride] = (await locked.execute(measurePages(step), [], options)).rows[0] ?? [];
    progress = { pages: Number(pages), stride: Number(stride), page: 0, rows: 0 };
    fills.set(place, progress);
  }
  const { pages, stride, page } = progress;
  const isLast = page >= pages;
  // In a deadlock with a writer, the batch must be the one that gives way.
  await locked.executeScript(`set local lock_timeout = ${Math.ceil(waits.timeout / 2)}`);
  const update = isLast ? fillStragglers(step) : fillPages(step, String(page), String(page + stride));
  const { rowCount } = await locked.execute(update, [], options);
  await locked.executeScript(runDeferredChecks(), options);
  progress.rows += rowCount;
  progress.page += stride;

  const twentieths = (done: number): number => Math.min(19, Math.floor((done * 20) / pages));
  if (isLast || twentieths(progress.page) > twentieths(page)) {
    const column = `${displayName(tableOf(step))}.${step.name}`;
    run.report({ kind: 'filling', column, percent: isLast ? 100 : twentieths(progress.page) * 5, rows: progress.rows });
  }
  return isLast;
}
