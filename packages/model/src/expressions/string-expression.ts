import type { Double } from '../member-types/aliases';
import type { NumberExpression } from './number-expression';
import type { ComparableExpression, NullIn, NullOf, Operand, Predicate } from './value-expression';

/** Text. */
export interface StringExpression<T> extends ComparableExpression<T> {
  /** Whether it holds exactly these characters: `%` and `_` mean themselves. */
  contains(text: Operand<string>): Predicate;
  /** Whether it begins with exactly these characters. */
  startsWith(text: Operand<string>): Predicate;
  /** Whether it ends with exactly these characters. */
  endsWith(text: Operand<string>): Predicate;
  /** SQL's `like`, in which `%` and `_` are wildcards. */
  like(pattern: Operand<string>): Predicate;
  /** As `like`, whatever the case. */
  ilike(pattern: Operand<string>): Predicate;
  /** In lower case, by the column's collation. */
  toLowerCase(): StringExpression<string | NullOf<T>>;
  /** In upper case, by the column's collation. */
  toUpperCase(): StringExpression<string | NullOf<T>>;
  /** Without white space at either end. */
  trim(): StringExpression<string | NullOf<T>>;
  /** Joins texts. A null part counts as empty. */
  concat(...parts: Operand<string>[]): StringExpression<string>;
  /** The characters from `start` up to `end`, counted from 0, as JavaScript's `substring`. */
  substring(start: Operand<number>, end?: Operand<number>): StringExpression<string | NullOf<T>>;
  /** Where the text first occurs, counted from 0, or -1. */
  indexOf<O extends Operand<string>>(text: O): NumberExpression<number | NullOf<T> | NullIn<O>>;
  /** With every occurrence of exactly these characters replaced. */
  replaceAll<A extends Operand<string>, B extends Operand<string>>(
    text: A,
    replacement: B,
  ): StringExpression<string | NullOf<T> | NullIn<A | B>>;
  /** Filled at the start, by default with spaces, up to a length. Longer text stays whole. */
  padStart(length: Operand<number>, fill?: Operand<string>): StringExpression<string | NullOf<T>>;
  /** Filled at the end, by default with spaces, up to a length. Longer text stays whole. */
  padEnd(length: Operand<number>, fill?: Operand<string>): StringExpression<string | NullOf<T>>;
  /**
   * Whether a regular expression matches somewhere: a `RegExp`, or text in Postgres's syntax.
   *
   * @example b.name.matches(/^t.*n$/i)
   */
  matches(pattern: RegExp | Operand<string>): Predicate;
  /**
   * Full-text search for what a person typed: words, "a phrase", `or`, and `-unwanted`. The configuration is
   * `'english'`, or the one that a computed `tsvector` column names.
   *
   * @example db.posts.where((p) => p.body.search('sailing "north sea" -ferry'))
   */
  search(words: Operand<string>, config?: string): Predicate;
  /** How well the text answers that search: the higher, the better. */
  searchRank(words: Operand<string>, config?: string): NumberExpression<Double>;
  /** The number of characters (code points). */
  readonly length: NumberExpression<number | NullOf<T>>;
}
