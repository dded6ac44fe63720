import type { Call, CellRow } from '../contracts/session';
import type { PreparedStatement } from './prepared-statements';
import type { Column, Reply } from './request';

/** What became of one statement of an exchange. */
export class Answer implements Reply {
  rows: CellRow[] = [];
  columns: readonly Column[] | undefined;
  tag = '';
  /** Present if it was sent by name. */
  prepared: PreparedStatement | undefined;
  /** Whether it relied on what an earlier round trip parsed. */
  reusedStatement = false;
  /** Whether the server got as far as running it. */
  wasBound = false;

  constructor(readonly call: Call) {}

  get rowCount(): number {
    return this.rows.length || Number(this.tag.slice(this.tag.lastIndexOf(' ') + 1)) || 0;
  }
}
