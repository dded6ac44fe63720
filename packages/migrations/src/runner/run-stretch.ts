import { DatabaseError, type Executor } from '@keelson/postgres';
import { SEE_ALL_ROWS } from '../guards/guarded-sql';
import { refusePartialSql, wouldAdopt } from '../history/baseline';
import { MigrationError } from '../migration-error';
import { standsAlone } from '../operations/operation';
import { lockEarlySql } from './early-locks';
import { fillBatch } from './fill-batch';
import { takeOutside } from './outside-step';
import type { Leg } from './route';
import type { Run } from './run';
import { asStep, placeOf } from './step-failure';
import { nextStretch } from './stretches';

export type Outcome = 'applied' | 'reverted' | 'adopted' | 'unfinished';

/** Takes the next stretch of a leg, or a batch of it, and records it. `locked` is the transaction that holds the lock. */
export async function runStretch(run: Run, locked: Executor, leg: Leg): Promise<Outcome> {
  const { history, options } = run;
  await locked.executeScript(history.ensureSql(), options);
  if (await adopt(run, locked, leg)) return 'adopted';

  const stretch = nextStretch(leg, history);
  const [first] = stretch.steps;
  // A lock that was taken here for a step on another connection would be in that step's own way.
  await run.waits.prepare(locked, stretch.outside === undefined ? stretch.steps : []);
  await locked.executeScript(SEE_ALL_ROWS);
  if (first?.kind === 'fillColumn') {
    const place = `${leg.migration.id} ${placeOf(leg, stretch, 0)}`;
    if (!(await asStep(leg, stretch, 0, () => fillBatch(run, locked, first, place)))) return 'unfinished';
  } else {
    if (first && standsAlone(first)) run.report({ kind: 'step', place: placeOf(leg, stretch, 0) });
    if (stretch.outside !== undefined) await takeOutside(run, locked, leg, stretch);
    else {
      await keepingSettings(locked, async () => {
        for (const [index, step] of stretch.steps.entries()) {
          const lock = run.waits.keepsFailing(step) && lockEarlySql(step);
          if (lock) await asStep(leg, stretch, index, () => locked.executeScript(lock, options));
        }
        for (const [index, statements] of stretch.statements.entries()) {
          for (const sql of statements) await asStep(leg, stretch, index, () => locked.executeScript(sql, options));
        }
      });
    }
  }
  await locked.executeScript(`set local lock_timeout = 0; ${stretch.historySql}`);
  if (!stretch.isLast) return 'unfinished';
  return leg.direction === 'up' ? 'applied' : 'reverted';
}

/** Hand-written SQL, such as pg_dump's, may set these, and the next migration would then look for its history elsewhere. */
async function keepingSettings(executor: Executor, work: () => Promise<void>): Promise<void> {
  const { rows } = await executor.execute(`select current_setting('role'), current_setting('search_path')`);
  await work();
  await executor.execute(
    `select set_config(name, value, false) from (values ('role', $1), ('search_path', $2)) as saved (name, value)
     where current_setting(name) <> value`,
    rows[0],
  );
}

async function adopt({ history }: Run, locked: Executor, { migration, direction, stepsDone }: Leg): Promise<boolean> {
  if (direction === 'down' || stepsDone > 0 || !(await wouldAdopt(locked, migration, history))) return false;
  await locked.executeScript(refusePartialSql(migration, history)).catch((error: unknown) => {
    throw error instanceof DatabaseError ? new MigrationError(error.message, { cause: error }) : error;
  });
  await locked.executeScript(history.writeSql({ id: migration.id, checksum: migration.checksum, state: 'applied' }));
  return true;
}
