/** Converts between a member's value and Postgres's text for it, exactly or not at all. Neither side is ever null. */
export interface Codec {
  /** Throws a `ValueError` that names the member when the column could not hold the value unchanged. */
  encode(value: unknown): string;
  /** As `encode`, but for a value that is only compared with the column, so that length and scale do not limit it. */
  encodeOperand(value: unknown): string;
  /** Throws a `ValueError` that names the member and the type to use when JavaScript could not hold the value. */
  decode(text: string): unknown;
  /** The column's type without length or precision: a cast to `varchar(n)` would cut text silently. */
  readonly castType: string;
  /** Whether a value can change in place, so that `===` cannot show that it is the same. */
  readonly isMutable: boolean;
}
