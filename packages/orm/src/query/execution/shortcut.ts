import type { ForeignKeyMetadata } from '@keelson/model';
import {
  type Call,
  type CellRow,
  type ExecuteOptions,
  encodeArray,
  type Parameter,
  type Session,
  type Statement,
} from '@keelson/postgres';
import { qualifiedName } from '../../mapping/table-names';
import type { RowsPlan } from '../shaping/row-layout';
import { bindAll } from './rows';

/**
 * A statement with inner joins in the place of outer ones, so that a sorted page can start from a reference's index.
 * It would lose the rows whose principal a hand-made policy hides, or that a key which is missing or not valid let in.
 */
export interface Shortcut extends Pick<RowsPlan, 'statement' | 'binders'> {
  /** Gives one row, which says whether none of that can happen. */
  readonly check: Call;
}

const CHECK = `select not exists (
  select from unnest($1::text[], $2::text[]) as k(relation, name)
  where not exists (
    select from pg_constraint c
    where c.conrelid = to_regclass(k.relation) and c.conname = k.name::name and c.convalidated and not c.condeferrable
  )
) and not exists (select from unnest($3::text[]) as p(relation) where row_security_active(to_regclass(p.relation)))`;

export function shortcutOf({ statement, binders }: RowsPlan, keys: Iterable<ForeignKeyMetadata>): Shortcut {
  const constraints = [...keys].flatMap(({ placements }) => placements);
  const principals = [...keys].flatMap(({ principal }) => principal.rowParts);
  const parameters = [
    constraints.map(({ table }) => qualifiedName(table)),
    constraints.map(({ name }) => name),
    principals.map(({ table }) => qualifiedName(table)),
  ].map(encodeArray);
  return { statement, binders, check: { statement: { sql: CHECK }, parameters } };
}

/** The rows, or nothing where the catalogue says that some may be missing. Both are read in one round trip. */
export async function takeShortcut(
  session: Session,
  shortcut: Shortcut,
  bound: { readonly values: readonly unknown[]; readonly extras: readonly Parameter[] },
  options: ExecuteOptions,
): Promise<CellRow[] | undefined> {
  const read = { statement: shortcut.statement, parameters: bindAll(shortcut, bound.values, bound.extras) };
  const { results, failure } = await session.pipeline<Statement>([shortcut.check, read], options);
  if (failure) throw failure;
  return results[0]?.rows[0]?.[0] === 't' ? results[1]?.rows : undefined;
}
