import { isUsers, schemaName } from '../catalogue/scope';
import { idOf, isOwn, listOf, standalone, titleOf } from './query-parts';

/** `key = function`, or null without the function. */
export function functionOption(key: string, column: string): string {
  return `'${key} = ' || nullif(${column}::oid, 0)::regproc`;
}

function operatorOption(key: string, column: string): string {
  return `(select format('${key} = operator(%I.%s)', nspname, oprname)
    from pg_operator p join pg_namespace n on n.oid = p.oprnamespace where p.oid = ${column})`;
}

// The definition still has its head, which `declarationOf` cuts.
const FUNCTIONS = `
  select json_build_object('id', ${idOf('pg_proc', 'o.oid')}, 'declaration', json_build_object(
    'declares', case o.prokind when 'p' then 'procedure' else 'function' end,
    'name', o.proname, 'schema', ${schemaName('o.pronamespace')}, 'definition', pg_get_functiondef(o.oid)))
  from pg_proc o where o.prokind <> 'a' and ${isOwn('pg_proc', 'o.oid')} and ${isUsers('pg_proc', 'o.oid', 'o.pronamespace')}`;

/** The options of an aggregate's plain state, or with `m`, of its moving one. */
function stateOptions(m: '' | 'm'): string[] {
  return [
    functionOption(`${m}sfunc`, `g.agg${m}transfn`),
    `'${m}stype = ' || format_type(nullif(g.agg${m}transtype, 0), null)`,
    `'${m}sspace = ' || nullif(g.agg${m}transspace, 0)`,
    `'${m}initcond = ' || quote_literal(g.agg${m}initval)`,
    functionOption(`${m}finalfunc`, `g.agg${m}finalfn`),
    `case when g.agg${m}finalextra then '${m}finalfunc_extra' end`,
    `case when g.agg${m}finalmodify <> case g.aggkind when 'n' then 'r' else 'w' end then
      '${m}finalfunc_modify = ' || case g.agg${m}finalmodify when 'r' then 'read_only' when 's' then 'shareable' else 'read_write' end end`,
  ];
}

const AGGREGATE_ARGUMENTS = `coalesce(nullif(pg_get_function_arguments(o.oid), ''), '*')`;

const AGGREGATES = standalone({
  type: 'aggregate',
  catalogue: 'pg_proc',
  name: 'o.proname',
  namespace: 'o.pronamespace',
  arguments: AGGREGATE_ARGUMENTS,
  title: `format('%s(%s)', ${titleOf('o.proname', 'o.pronamespace')}, ${AGGREGATE_ARGUMENTS})`,
  definition: `format('(%s) (%s)', ${AGGREGATE_ARGUMENTS}, ${listOf(
    ...stateOptions(''),
    functionOption('combinefunc', 'g.aggcombinefn'),
    functionOption('serialfunc', 'g.aggserialfn'),
    functionOption('deserialfunc', 'g.aggdeserialfn'),
    ...stateOptions('m'),
    functionOption('minvfunc', 'g.aggminvtransfn'),
    operatorOption('sortop', 'g.aggsortop'),
    `case when g.aggkind = 'h' then 'hypothetical' end`,
    `'parallel = ' || case o.proparallel when 's' then 'safe' when 'r' then 'restricted' end`,
  )})`,
  from: 'join pg_aggregate g on g.aggfnoid = o.oid',
});

const OPERATORS = standalone({
  type: 'operator',
  catalogue: 'pg_operator',
  name: 'o.oprname',
  namespace: 'o.oprnamespace',
  arguments: `concat(coalesce(format_type(nullif(o.oprleft, 0), null), 'none'), ', ', format_type(o.oprright, null))`,
  title: 'o.oid::regoperator',
  create: `concat('create operator ', quote_ident(${schemaName('o.oprnamespace')}) || '.', o.oprname)`,
  definition: `format(' (%s)', ${listOf(
    functionOption('function', 'o.oprcode'),
    `'leftarg = ' || format_type(nullif(o.oprleft, 0), null)`,
    `'rightarg = ' || format_type(o.oprright, null)`,
    operatorOption('commutator', 'o.oprcom'),
    operatorOption('negator', 'o.oprnegate'),
    functionOption('restrict', 'o.oprrest'),
    functionOption('join', 'o.oprjoin'),
    `case when o.oprcanhash then 'hashes' end`,
    `case when o.oprcanmerge then 'merges' end`,
  )})`,
  where: 'o.oprcode <> 0',
});

/** The operators and functions that belong to the class or family `o`. */
function members(catalogue: string): string {
  const belongs = (own: string): string => `join pg_depend d on d.classid = '${own}'::regclass and d.objid = m.oid
    and d.refclassid = '${catalogue}'::regclass and d.refobjid = o.oid`;
  const order = `(select ' for order by ' || ${titleOf('opfname', 'opfnamespace')} from pg_opfamily where oid = m.amopsortfamily)`;
  return `(select string_agg(item, ', ' order by item) from (
    select format('operator %s %s', m.amopstrategy, concat(m.amopopr::regoperator, ${order})) from pg_amop m ${belongs('pg_amop')}
    union all
    select format('function %s (%s, %s) %s', m.amprocnum, m.amproclefttype::regtype, m.amprocrighttype::regtype, m.amproc::regprocedure)
    from pg_amproc m ${belongs('pg_amproc')}) listed(item))`;
}

const FAMILY_TITLE = `${titleOf('o.opfname', 'o.opfnamespace')} || ' using ' || quote_ident(am.amname)`;

const FAMILIES = standalone({
  type: 'operator family',
  catalogue: 'pg_opfamily',
  name: 'o.opfname',
  namespace: 'o.opfnamespace',
  arguments: 'am.amname',
  title: FAMILY_TITLE,
  definition: `' using ' || quote_ident(am.amname), E';\\nalter operator family ' || ${FAMILY_TITLE} || ' add ' || ${members('pg_opfamily')}`,
  from: 'join pg_am am on am.oid = o.opfmethod',
});

const CLASSES = standalone({
  type: 'operator class',
  catalogue: 'pg_opclass',
  name: 'o.opcname',
  namespace: 'o.opcnamespace',
  arguments: 'am.amname',
  title: `${titleOf('o.opcname', 'o.opcnamespace')} || ' using ' || quote_ident(am.amname)`,
  definition: `case when o.opcdefault then ' default' end,
    format(' for type %s using %I family %s as ', o.opcintype::regtype, am.amname, ${titleOf('f.opfname', 'f.opfnamespace')}),
    ${listOf(members('pg_opclass'), `'storage ' || coalesce(nullif(o.opckeytype, 0), o.opcintype)::regtype`)}`,
  from: 'join pg_am am on am.oid = o.opcmethod join pg_opfamily f on f.oid = o.opcfamily',
});

export const ROUTINE_QUERIES = [FUNCTIONS, AGGREGATES, OPERATORS, FAMILIES, CLASSES];
