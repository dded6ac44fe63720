import { sql } from 'kysely';
import type { EnumSchema } from '../database-schema';
import { compile, literal, qualified } from './fragments';

/** The order of the labels is the order in which values sort. */
export function createEnum(type: EnumSchema): string {
  return compile(sql`create type ${qualified(type)} as enum (${sql.join(type.labels.map(literal))})`);
}
