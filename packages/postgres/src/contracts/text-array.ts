import { encodeArray } from '../codecs/array-text';

/** The object ids of Postgres's string types, which are the same on every server. */
const stringTypes: ReadonlyMap<string, number> = new Map([
  ['text', 25],
  ['character varying', 1043],
  ['varchar', 1043],
]);

/** An array of strings that is bound in binary form, where nothing has to be escaped here or parsed there. */
export class TextArray {
  constructor(
    readonly elementType: number,
    readonly texts: readonly (string | null)[],
  ) {}

  /** The text form, for the log. */
  toString(): string {
    return encodeArray(this.texts);
  }
}

/** The value for a placeholder that is cast to an array of `castType`. */
export function arrayParameter(texts: readonly (string | null)[], castType: string): TextArray | string {
  const elementType = stringTypes.get(castType);
  return elementType === undefined ? encodeArray(texts) : new TextArray(elementType, texts);
}
