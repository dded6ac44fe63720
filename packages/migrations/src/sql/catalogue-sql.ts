import { quoteLiteral } from '@keelson/postgres';
import { type QualifiedName, quoteName } from '@keelson/schema';
import { type InTable, tableOf } from '../operations/operation';

// Fragments for steps that look at the catalogue. They run on the server, so that a script behaves as the runner does.

/** The oid of a table or index; null if there is none, so that the step itself gives the error. */
export function relation(name: QualifiedName): string {
  return `to_regclass(${quoteLiteral(quoteName(name))})`;
}

/** True of the column's row in `pg_attribute`. */
export function isColumn(column: InTable): string {
  return `attrelid = ${relation(tableOf(column))} and attname = ${quoteLiteral(column.name)}`;
}

/** Names as an array, cut to length as the catalogue has them. */
export function nameArray(names: readonly string[]): string {
  return `array[${[...new Set(names)].map(quoteLiteral).join(', ')}]::name[]`;
}

/** The statements that grant what an access list holds, as one text; null if it is empty. All three arguments are SQL. */
export function grantsOf(acl: string, object: string, columns = "''"): string {
  return `(select string_agg(format('grant %s%s on %s to %s%s', privilege_type, ${columns}, ${object},
      case grantee when 0 then 'public' else grantee::regrole::text end,
      case when is_grantable then ' with grant option' end), '; ') from aclexplode(${acl}))`;
}
