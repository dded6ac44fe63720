import type { ValueKind } from '@keelson/model';
import { parseArray } from '../codecs/array-text';
import { scalarCodec } from '../codecs/codec-for';
import type { Column, Reply } from '../protocol/request';

/** The oids of each built-in type and of its array. Any other type is given as Postgres's text for it. */
const builtInTypes: readonly (readonly [kind: ValueKind, oid: number, arrayOid: number])[] = [
  ['boolean', 16, 1000],
  ['bytes', 17, 1001],
  ['string', 19, 1003], // name
  ['bigint', 20, 1016],
  ['integer', 21, 1005],
  ['integer', 23, 1007],
  ['string', 25, 1009],
  ['integer', 26, 1028], // oid
  ['integer', 28, 1011], // xid
  ['json', 114, 199],
  ['double', 700, 1021],
  ['double', 701, 1022],
  ['string', 1042, 1014], // character
  ['string', 1043, 1015], // character varying
  ['dateOnly', 1082, 1182],
  ['timestamp', 1114, 1115],
  ['timestamp', 1184, 1185],
  ['decimal', 1700, 1231],
  ['uuid', 2950, 2951],
  ['json', 3802, 3807],
];

const kinds = new Map(builtInTypes.map(([kind, oid]) => [oid, kind]));
const elementKinds = new Map(builtInTypes.map(([kind, , arrayOid]) => [arrayOid, kind]));

/** Rows as objects, with each value as a member of that column's type would have it. */
export function objectRows<R>({ rows, columns = [] }: Reply): R[] {
  if (rows.length === 0) return [];
  const readers = columns.map((column) => ({ name: column.name, decode: decoderOf(column) }));
  // Copies of this have every column as an own key, so that one named `__proto__` is only data.
  const blank: Record<string, unknown> = Object.fromEntries(columns.map(({ name }) => [name, null]));
  return rows.map((row) => {
    const object = { ...blank };
    readers.forEach(({ name, decode }, index) => {
      const text = row[index];
      object[name] = typeof text === 'string' ? decode(text) : null;
    });
    return object as R;
  });
}

function decoderOf({ name, dataTypeID }: Column): (text: string) => unknown {
  const elementKind = elementKinds.get(dataTypeID);
  const { decode } = scalarCodec(elementKind ?? kinds.get(dataTypeID) ?? 'string', `The column "${name}"`);
  return elementKind ? (text) => parseArray(text, decode) : decode;
}
