import { sql } from 'kysely';
import type { SequenceSchema } from '../database-schema';
import { clauses, compile, qualified } from './fragments';

/** Bounds that the sequence leaves out are those of its type. */
export function createSequence(sequence: SequenceSchema): string {
  const { type, start, increment, min, max } = sequence;
  return compile(
    clauses(
      sql`create sequence ${qualified(sequence)} as ${sql.raw(type)}`,
      sql`start with ${sql.lit(BigInt(start))} increment by ${sql.lit(BigInt(increment))}`,
      min !== undefined && sql`minvalue ${sql.lit(BigInt(min))}`,
      max !== undefined && sql`maxvalue ${sql.lit(BigInt(max))}`,
      sequence.cycle && sql`cycle`,
    ),
  );
}
