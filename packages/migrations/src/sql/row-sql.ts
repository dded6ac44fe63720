import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { quoteName, type SeedRow } from '@keelson/schema';
import { type Steps, tableOf } from '../operations/operation';

export function updateRows(step: Steps['updateRows']): string[] {
  const assignments = [
    ...Object.entries(step.values).map(
      ([name, value]) => `${quoteIdentifier(name)} = ${value === null ? 'null' : quoteLiteral(value)}`,
    ),
    ...(step.defaults ?? []).map((name) => `${quoteIdentifier(name)} = default`),
  ];
  if (assignments.length === 0) return [];
  return [`update ${quoteName(tableOf(step))} set ${assignments.join(', ')} where ${matching(step.where)}`];
}

/** One statement, so that the rows may refer to each other. */
export function deleteRows(step: Steps['deleteRows']): string[] {
  if (step.keys.length === 0) return [];
  return [`delete from ${quoteName(tableOf(step))} where ${step.keys.map(matching).join('\n  or ')}`];
}

export function replaceValues(step: Steps['replaceValues']): string[] {
  const [column, olds] = [quoteIdentifier(step.name), Object.keys(step.values).map(quoteLiteral)];
  if (olds.length === 0) return [];
  const assignment = `${column} = ${replacing(column, step.values)}`;
  return [`update ${quoteName(tableOf(step))} set ${assignment} where ${column} in (${olds.join(', ')})`];
}

export function renameJsonKeys(step: Steps['renameJsonKeys']): string[] {
  if (Object.keys(step.keys).length === 0) return [];
  const column = quoteIdentifier(step.name);
  const renamed = withKeysRenamed(`t.${column}::jsonb`, step.path ?? [], step.keys);
  return [`update ${quoteName(tableOf(step))} t set ${column} = ${renamed} where ${column} is not null`];
}

function withKeysRenamed(
  value: string,
  path: readonly (string | null)[],
  keys: Readonly<Record<string, string>>,
): string {
  const [first, ...rest] = path;
  const when = (condition: string, result: string): string => `case when ${condition} then ${result} else ${value} end`;
  const each = `e${path.length}`;
  if (first === null) {
    const elements = `select jsonb_agg(${withKeysRenamed(`${each}.value`, rest, keys)} order by ${each}.ordinality)`;
    const source = `from jsonb_array_elements(${value}) with ordinality ${each}`;
    return when(`jsonb_typeof(${value}) = 'array'`, `coalesce((${elements} ${source}), '[]')`);
  }
  if (first !== undefined) {
    const inner = `(${value} -> ${quoteLiteral(first)})`;
    const changed = `jsonb_set(${value}, array[${quoteLiteral(first)}], ${withKeysRenamed(inner, rest, keys)})`;
    return when(`${inner} is not null`, changed);
  }
  // Of two equal keys the later wins, so a renamed one replaces a leftover of its new name.
  const isRenamed = `${each}.key in (${Object.keys(keys).map(quoteLiteral).join(', ')})`;
  const fields = `select jsonb_object_agg(${replacing(`${each}.key`, keys)}, ${each}.value order by ${isRenamed})`;
  return when(`jsonb_typeof(${value}) = 'object'`, `coalesce((${fields} from jsonb_each(${value}) ${each}), '{}')`);
}

function replacing(value: string, replacements: Readonly<Record<string, string>>): string {
  const cases = Object.entries(replacements).map(([from, to]) => `when ${quoteLiteral(from)} then ${quoteLiteral(to)}`);
  return `case ${value} ${cases.join(' ')} else ${value} end`;
}

function matching(row: SeedRow): string {
  return Object.entries(row)
    .map(([name, value]) => `${quoteIdentifier(name)} ${value === null ? 'is null' : `= ${quoteLiteral(value)}`}`)
    .join(' and ');
}
