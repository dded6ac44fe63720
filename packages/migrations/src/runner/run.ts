import type { Session } from '@keelson/postgres';
import type { HistoryTable } from '../history/history-table';
import type { Report } from './events';
import type { LockWaits } from './lock-waits';

/** What the turns of one call of `migrate` share. */
export interface Run {
  readonly session: Session;
  readonly history: HistoryTable;
  readonly waits: LockWaits;
  readonly report: Report;
  /** With no timeout: a limit meant for an application's queries must not cut a table's rewrite short. */
  readonly options: { readonly signal?: AbortSignal; readonly timeout: 0 };
  /** How far each fill has come, by its place. A new process starts over, and finds nothing to do where one has been. */
  readonly fills: Map<string, FillProgress>;
}

export interface FillProgress {
  readonly pages: number;
  readonly stride: number;
  page: number;
  rows: number;
}
