import type { RawRow, StatementResult } from '@keelson/postgres';
import type { Column } from '../../mapping/column';
import { type Identity, joinIdentities } from '../../mapping/key-identity';
import type { Change, Text } from '../changes/change';
import type { Command } from '../changes/command';
import type { Batch } from '../ordering/batching';
import { isSequenced, type WritePlan } from '../statements/write-plan';

/** The rows that an insert returned cannot be paired with its entities for certain. */
export class Unpaired extends Error {}

/** Leaves what a batch's statement returned in its changes, and gives the commands that affected no row. */
export function receiveRows({ plan, commands }: Batch, { rows, rowCount }: StatementResult): readonly Command[] {
  if (plan.action === 'purge' || commands[0]?.mayBeGone || (plan.action === 'insert' && plan.layout.isBareJoin))
    return [];
  if (plan.action !== 'insert') return receiveNumbered(plan, commands, rows);
  if (commands.length === 1 && rowCount === 0) return commands;
  if (rowCount !== commands.length) throw new Unpaired();
  if (plan.pairing === 'none') return [];
  const isCertain = commands.length === 1 && !commands[0]?.change.reliesOnDrawnKey;
  const paired = isCertain ? rows : pair(plan, commands, rows);
  for (let at = 0; at < commands.length; at++) {
    receive((commands[at] as Command).change, plan.generated, paired[at] as RawRow, 0);
  }
  return [];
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
