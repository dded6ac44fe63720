import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { doBlock, quoteName } from '@keelson/schema';
import { displayName, type Steps, tableOf } from '../operations/operation';

type Replacements = Readonly<Record<string, string>>;
type Path = readonly (string | null)[];

export function replaceValues(step: Steps['replaceValues']): string[] {
  const [table, column] = [quoteName(tableOf(step)), quoteIdentifier(step.name)];
  const { values, refuse = [] } = step;
  const message = `${displayName(tableOf(step))}.${step.name} holds a value that now stands for another member, one of (${refuse.join(', ')}). Change those rows first`;
  const check = (): string =>
    doBlock(`#variable_conflict use_column
begin
  lock table ${table} in share row exclusive mode;
  if exists (select from ${table} where ${holdsAny(step, refuse)}) then
    raise exception using message = ${quoteLiteral(message)};
  end if;
end`);
  const update = (): string =>
    `update ${table} t set ${column} = ${replaced(step)} where ${holdsAny(step, Object.keys(values))}`;
  return [...(refuse.length > 0 ? [check()] : []), ...(Object.keys(values).length > 0 ? [update()] : [])];
}

function holdsAny({ name, array, path }: Steps['replaceValues'], values: readonly string[]): string {
  const [column, list] = [quoteIdentifier(name), values.map(quoteLiteral).join(', ')];
  if (array) return `exists (select from unnest(${column}) e (value) where e.value in (${list}))`;
  if (path === undefined) return `${column} in (${list})`;
  const route = `$${path.map((key) => (key === null ? '[*]' : `.${JSON.stringify(key)}`)).join('')}`;
  return `exists (select from jsonb_path_query(${column}::jsonb, ${quoteLiteral(route)}) e (value) where e.value in (${list}))`;
}

function replaced({ name, array, path, values }: Steps['replaceValues']): string {
  const column = `t.${quoteIdentifier(name)}`;
  if (path !== undefined) return changedAt(`${column}::jsonb`, path, (value) => replacing(value, values));
  if (!array) return replacing(column, values);
  return `array(select ${replacing('e.value', values)} from unnest(${column}) with ordinality e (value, place) order by e.place)`;
}

export function renameJsonKeys({ keys, path = [], ...step }: Steps['renameJsonKeys']): string[] {
  if (Object.keys(keys).length === 0) return [];
  const column = quoteIdentifier(step.name);
  const renamed = changedAt(`t.${column}::jsonb`, path, (value) => {
    // Of two equal keys the later wins, so a renamed one replaces a leftover of its new name.
    const isRenamed = `e0.key in (${Object.keys(keys).map(quoteLiteral).join(', ')})`;
    const fields = `select jsonb_object_agg(${replacing('e0.key', keys)}, e0.value order by ${isRenamed})`;
    return when(value, `jsonb_typeof(${value}) = 'object'`, `coalesce((${fields} from jsonb_each(${value}) e0), '{}')`);
  });
  return [`update ${quoteName(tableOf(step))} t set ${column} = ${renamed} where ${column} is not null`];
}

/** The JSON value, with whatever `path` leads to put through `change`. */
function changedAt(value: string, path: Path, change: (value: string) => string): string {
  const [first, ...rest] = path;
  if (first === undefined) return change(value);
  if (first === null) {
    const each = `e${path.length}`;
    const elements = `select jsonb_agg(${changedAt(`${each}.value`, rest, change)} order by ${each}.ordinality)`;
    const source = `from jsonb_array_elements(${value}) with ordinality ${each}`;
    return when(value, `jsonb_typeof(${value}) = 'array'`, `coalesce((${elements} ${source}), '[]')`);
  }
  const inner = `(${value} -> ${quoteLiteral(first)})`;
  return when(
    value,
    `${inner} is not null`,
    `jsonb_set(${value}, array[${quoteLiteral(first)}], ${changedAt(inner, rest, change)})`,
  );
}

function when(value: string, condition: string, result: string): string {
  return `case when ${condition} then ${result} else ${value} end`;
}

function replacing(value: string, replacements: Replacements): string {
  const cases = Object.entries(replacements).map(([from, to]) => `when ${quoteLiteral(from)} then ${quoteLiteral(to)}`);
  return `case ${value} ${cases.join(' ')} else ${value} end`;
}
