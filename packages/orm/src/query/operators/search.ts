import { sql } from 'kysely';
import { bound, encodeOperand, isNullParameter, toScalar } from '../relational/operands';
import { computedType, storeNameOf } from '../relational/scalar-types';
import { literal, type Sql } from '../relational/sql';
import { type ScalarValue, scalar, test, type Value } from '../relational/values';
import { textOperand } from './text';

/** Full-text search. The configuration is written out, since an index matches only the one that it names. */
export function search(
  op: 'search' | 'searchRank',
  [value, words]: readonly Value[],
  givenConfig: string | undefined,
  subject: string,
): ScalarValue {
  const own = toScalar(value as Value);
  const isParsed = storeNameOf(own.type) === 'tsvector';
  const config = sql`${literal(givenConfig ?? (isParsed ? configOfColumn(own) : undefined) ?? 'english')}::regconfig`;
  const document = isParsed ? own.sql : sql`to_tsvector(${config}, ${textOperand(op, own).sql})`;
  const query = sql`websearch_to_tsquery(${config}, ${wordsOperand(op, words as Value, subject)})`;
  if (op === 'search') return test(sql`${document} @@ ${query}`, true);
  // Through text, so that a page's cursor holds the very value that is compared.
  const rank = sql`coalesce(ts_rank(${document}, ${query}), 0)::text::double precision`;
  return scalar(rank, computedType('double', subject), false);
}

function configOfColumn({ type }: ScalarValue): string | undefined {
  return /to_tsvector\s*\(\s*'([^']+)'\s*(?:::\s*regconfig\s*)?,/i.exec(type.computedSql ?? '')?.[1];
}

/** Whatever is typed or pasted is a search: Postgres fails on a NUL, and on a long run of minus signs. */
function wordsOperand(operator: string, words: Value, subject: string): Sql {
  if (words.kind !== 'parameter' || isNullParameter(words)) return textOperand(operator, words).sql;
  const type = computedType('string', subject);
  const clean = (text: string): string =>
    text
      .replace(/[\0\p{Surrogate}]/gu, ' ')
      .replace(/-[-\s!&|()<]*/g, (run) => (run.includes('-', 1) ? run.slice(run.lastIndexOf('-')) : run));
  return bound(words.node, (given) => encodeOperand(type, typeof given === 'string' ? clean(given) : given), 'text');
}
