import { quoteLiteral } from '@keelson/postgres';
import { doBlock, nameKey, quoteName } from '@keelson/schema';
import type { Operation } from '../operations/operation';
import { grantsOf } from '../sql/catalogue-sql';
import { enumOf } from '../sql/declared-types';
import { operationSql } from '../sql/operation-sql';

/** An enum that was made anew takes the old type's comment, grants and owner before that is dropped. */
export function guardDropEnum(step: Operation<'dropEnum'>, before: readonly Operation[]): string[] {
  const heir = heirOf(step, before);
  if (heir === undefined) return operationSql(step);
  const type = `${quoteLiteral(quoteName(heir))}::regtype`;
  const handOver = doBlock(`begin
  execute coalesce((select concat_ws('; ',
      'comment on type ' || ${type} || ' is ' || quote_literal(obj_description(oid, 'pg_type')),
      case when typacl is not null then 'revoke all on type ' || ${type} || ' from public' end,
      ${grantsOf('typacl', `'type ' || ${type}`)},
      case when typowner <> (select typowner from pg_type where oid = ${type}) then format('alter type %s owner to %s', ${type}, typowner::regrole) end)
    from pg_type where oid = to_regtype(${quoteLiteral(quoteName(step))})), '');
end`);
  return [handOver, ...operationSql(step)];
}

/** The new enum that took the old one's name, or else its columns. */
function heirOf(old: Operation<'dropEnum'>, before: readonly Operation[]): Operation<'createEnum'> | undefined {
  const created = before.filter((step): step is Operation<'createEnum'> => step.kind === 'createEnum');
  const [byName] = before.flatMap((step) =>
    step.kind === 'renameEnum' && nameKey({ ...step, name: step.to }) === nameKey(old)
      ? created.filter((type) => nameKey(type) === nameKey(step))
      : [],
  );
  const [byColumns] = before.flatMap((step) =>
    step.kind === 'alterColumnType' && enumOf(step.from, [{ ...old, labels: [] }])
      ? created.filter((type) => enumOf(step.to, [type]))
      : [],
  );
  return byName ?? byColumns ?? created.find((type) => type.name === old.name && type.schema !== old.schema);
}
