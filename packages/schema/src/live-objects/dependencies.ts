import { isUsers, schemaName } from '../catalogue/scope';
import { idOf } from './query-parts';

const isOf = (column: string, ...catalogues: string[]): string =>
  `${column} in (${catalogues.map((name) => `'${name}'::regclass`).join(', ')})`;

/** One `Dependency` a row. A sequence does not need the column that owns it. */
export const DEPENDENCIES = `
  select json_build_array(classid || ':' || objid, refclassid || ':' || refobjid, kind)
  from (select distinct classid::oid, objid, refclassid::oid, refobjid, case
      when deptype = 'P' or (deptype = 'i' and ${isOf('classid', 'pg_constraint')} and classid = refclassid) then 'copy'
      when deptype in ('i', 'e') then 'part'
      when deptype = 'a' and ${isOf('classid', 'pg_attrdef', 'pg_amop', 'pg_amproc')}
        and not ${isOf('refclassid', 'pg_proc', 'pg_operator', 'pg_type')} then 'part'
      when deptype = 'a' and ${isOf('classid', 'pg_constraint')} and ${isOf('refclassid', 'pg_type')} then 'part'
      else 'need' end as kind
    from pg_depend
    where objid >= 16384 and refobjid >= 16384 and not ${isOf('refclassid', 'pg_namespace')} and (classid, objid) <> (refclassid, refobjid)
      and not (deptype = 'a' and ${isOf('classid', 'pg_class')} and objid in (select seqrelid from pg_sequence))) edges`;

/** A `part`, such as a view's query, needs on behalf of its whole. A `copy`, such as a partition's share of an index, does not. */
export type Dependency = readonly [id: string, needed: string, kind: 'need' | 'part' | 'copy'];

/** One `CatalogueEntry` a row. */
export const ENTRIES = `
  select json_build_object('id', ${idOf('pg_class', 'r.oid')}, 'kind', 'table', 'name', r.relname, 'schema', ${schemaName('r.relnamespace')})
  from owners r where r.relkind in ('r', 'p') and not r.is_sql
  union all
  select json_build_object('id', ${idOf('pg_class', 'c.oid')}, 'kind', 'sequence', 'name', c.relname, 'schema', ${schemaName('c.relnamespace')})
  from pg_class c where c.relkind = 'S' and ${isUsers('pg_class', 'c.oid', 'c.relnamespace')}
    and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'i')
  union all
  select json_build_object('id', ${idOf('pg_type', 't.oid')}, 'kind', 'enum', 'name', t.typname, 'schema', ${schemaName('t.typnamespace')})
  from pg_type t where t.typtype = 'e' and ${isUsers('pg_type', 't.oid', 't.typnamespace')}`;

/** What each of the known ids needs among the others, and the known id that any other is a part of. */
export function resolveDependencies(
  dependencies: readonly Dependency[],
  known: ReadonlySet<string>,
): { needs: Map<string, string[]>; wholeOf: (id: string) => string | undefined } {
  const wholes = new Map(dependencies.flatMap(([id, whole, kind]) => (kind !== 'need' ? [[id, whole] as const] : [])));
  const wholeOf = (id: string | undefined, depth = 0): string | undefined =>
    id === undefined || known.has(id) ? id : depth < 8 ? wholeOf(wholes.get(id), depth + 1) : undefined;
  const copies = new Set(dependencies.flatMap(([id, , kind]) => (kind === 'copy' ? id : [])));
  const isCopy = (id: string): boolean => !known.has(id) && (copies.has(id) || copies.has(wholes.get(id) ?? ''));
  const needs = new Map<string, Set<string>>();
  for (const [part, neededPart] of dependencies) {
    if (isCopy(part)) continue;
    const [id, needed] = [wholeOf(part), wholeOf(neededPart)];
    if (id !== undefined && needed !== undefined && id !== needed)
      needs.set(id, (needs.get(id) ?? new Set()).add(needed));
  }
  return { needs: new Map([...needs].map(([id, needed]) => [id, [...needed]])), wholeOf: (id) => wholeOf(id) };
}
