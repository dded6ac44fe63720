import { isUsers, schemaName } from '../catalogue/scope';
import { idOf } from './query-parts';

/** Rows of `[id, id, isPart]`. A part, such as a view's query or a table's row type, stands for the whole. */
export const DEPENDENCIES = `
  select json_build_array(classid || ':' || objid, refclassid || ':' || refobjid, is_part)
  from (select distinct classid::oid, objid, refclassid::oid, refobjid, deptype in ('i', 'P', 'e') or (deptype = 'a' and (
      classid in ('pg_attrdef'::regclass, 'pg_amop'::regclass, 'pg_amproc'::regclass) and refclassid not in ('pg_proc'::regclass, 'pg_operator'::regclass, 'pg_type'::regclass)
      or refclassid = 'pg_type'::regclass and classid = 'pg_constraint'::regclass)) as is_part
    from pg_depend
    where objid >= 16384 and refobjid >= 16384 and deptype <> 'S' and refclassid <> 'pg_namespace'::regclass and (classid, objid) <> (refclassid, refobjid)
      -- A sequence that a column owns does not need it.
      and not (deptype = 'a' and classid = 'pg_class'::regclass and objid in (select seqrelid from pg_sequence))) edges`;

export type Dependency = readonly [id: string, needed: string, isPart: boolean];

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
  const wholes = new Map(dependencies.flatMap(([id, whole, isPart]) => (isPart ? [[id, whole] as const] : [])));
  const wholeOf = (id: string | undefined, depth = 0): string | undefined =>
    id === undefined || known.has(id) ? id : depth < 8 ? wholeOf(wholes.get(id), depth + 1) : undefined;
  const needs = new Map<string, Set<string>>();
  for (const [part, neededPart] of dependencies) {
    const [id, needed] = [wholeOf(part), wholeOf(neededPart)];
    if (id !== undefined && needed !== undefined && id !== needed)
      needs.set(id, (needs.get(id) ?? new Set()).add(needed));
  }
  return { needs: new Map([...needs].map(([id, needed]) => [id, [...needed]])), wholeOf: (id) => wholeOf(id) };
}
