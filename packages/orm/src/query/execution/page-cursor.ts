import { createHash } from 'node:crypto';
import type { Parameter } from '@keelson/postgres';
import { QueryError } from '../errors/query-error';
import type { SortTerm } from '../relational/relation';
import type { ScalarType } from '../relational/scalar-types';

const version = 1;

/**
 * Cursors for one order: base64url of `[version, fingerprint, ...values]`. The values are Postgres's own text, which
 * keeps the microseconds that a `Date` would lose.
 */
export class CursorFormat {
  readonly #fingerprint: string;
  readonly #terms: readonly { readonly type: ScalarType; readonly isNullable: boolean }[];

  constructor(source: string, order: readonly SortTerm[]) {
    this.#terms = order.map(({ value: { type, isNullable } }) => ({ type, isNullable }));
    const description = JSON.stringify([source, order.map((term) => [term.value.type.subject, term.isDescending])]);
    this.#fingerprint = createHash('sha256').update(description).digest('base64url').slice(0, 8);
  }

  write(position: readonly Parameter[]): string {
    return Buffer.from(JSON.stringify([version, this.#fingerprint, ...position])).toString('base64url');
  }

  read(cursor: unknown): Parameter[] {
    const [givenVersion, fingerprint, ...position] = parse(cursor);
    if (typeof givenVersion !== 'number') throw invalid('is not one that page() gave');
    if (givenVersion !== version) throw invalid('was made by another version of Keelson');
    if (fingerprint !== this.#fingerprint) throw invalid('belongs to a query with another order');
    if (position.length !== this.#terms.length || !position.every((text, index) => this.#fits(text, index))) {
      throw invalid('has been altered');
    }
    return position as Parameter[];
  }

  #fits(text: unknown, index: number): boolean {
    const term = this.#terms[index];
    if (typeof text !== 'string' || !term) return text === null && term?.isNullable === true;
    try {
      term.type.codec.encodeOperand(term.type.codec.decode(text));
      return true;
    } catch {
      return false;
    }
  }
}

function parse(cursor: unknown): unknown[] {
  if (typeof cursor !== 'string' || !/^[\w-]+$/.test(cursor)) return [];
  try {
    const parsed: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    return Array.isArray(parsed) ? parsed : [];
  } catch {
    return [];
  }
}

function invalid(problem: string): QueryError {
  return new QueryError('invalidCursor', `The cursor ${problem}. Start again from the first page.`);
}
