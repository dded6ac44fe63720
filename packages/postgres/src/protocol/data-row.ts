import type { Cell, CellForm, CellRow } from '../contracts/session';
import { instantIn, integerIn } from './number-cells';

/** A list of character codes for each length of field that is cheaper to spell out than to hand to Node's decoder. */
const codeLists = Array.from({ length: 33 }, (_, length) => Array.from({ length }, () => 0));

/** `Buffer.readInt32BE` without its checks of the argument. */
export function int32At(bytes: Buffer, at: number): number {
  return (
    ((bytes[at] as number) << 24) |
    ((bytes[at + 1] as number) << 16) |
    ((bytes[at + 2] as number) << 8) |
    (bytes[at + 3] as number)
  );
}

/** The fields of a DataRow message whose body starts at `start`. */
export function readDataRow(bytes: Buffer, start: number, forms: readonly CellForm[] | undefined): CellRow {
  const count = ((bytes[start] as number) << 8) | (bytes[start + 1] as number);
  const row = new Array<Cell>(count);
  let at = start + 2;
  for (let index = 0; index < count; index++) {
    const length = int32At(bytes, at);
    at += 4;
    if (length < 0) row[index] = null;
    else {
      row[index] = readCell(bytes, at, length, forms?.[index]);
      at += length;
    }
  }
  return row;
}

function readCell(bytes: Buffer, at: number, length: number, form: CellForm | undefined): Cell {
  if (form === 'integer') {
    const value = integerIn(bytes, at, at + length);
    if (!Number.isNaN(value)) return value;
  } else if (form === 'instant') {
    const time = instantIn(bytes, at, at + length);
    if (!Number.isNaN(time)) return time;
  }
  return shortAscii(bytes, at, length) ?? bytes.toString(undefined, at, at + length);
}

/** Slices of one decoded row would be quicker still, but each value that a user kept would keep the whole row alive. */
function shortAscii(bytes: Buffer, at: number, length: number): string | undefined {
  if (length >= codeLists.length) return undefined;
  const codes = codeLists[length] as number[];
  let bits = 0;
  for (let index = 0; index < length; index++) {
    const code = bytes[at + index] as number;
    codes[index] = code;
    bits |= code;
  }
  return bits < 128 ? String.fromCharCode.apply(null, codes) : undefined;
}
