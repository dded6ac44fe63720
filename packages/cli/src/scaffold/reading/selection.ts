import { type LiveObject, mentionsIn, nameKey, type QualifiedName } from '@keelson/schema';
import { type Filters, wishesOf } from './filters';
import type { Database } from './read-database';
import { describeThing, isObject, kindOf, needsIn, relationOf, type Thing } from './things';

/** The part of a database that is scaffolded. */
export interface Selection extends Database {
  /** What was asked for and is left out, each with its reason. */
  readonly omissions: readonly string[];
  /** Why the rest cannot be built in an empty database. */
  readonly obstacles: readonly string[];
}

/** What the filters ask for, with all that it needs but other tables. What needs a table that is not taken is left out. */
export function select(database: Database, filters: Filters = {}): Selection {
  const { catalogue, objects, entries, leftOut } = database;
  const named = objects.filter(
    ({ on, declaration }) => declaration.declares === 'partition' || (!on && declaration.declares !== 'comment'),
  );
  const wishes = wishesOf(catalogue, [...named.map(placeOf), ...entries], filters);
  const needsOf = needsIn(database);
  const isRefused = (thing: Thing): boolean => {
    if ('description' in thing) return true;
    const relation = relationOf(thing);
    const place = isObject(thing) ? placeOf(thing) : thing;
    const table = isObject(thing) && thing.on ? needsOf(thing)[0] : undefined;
    if (!relation)
      return table ? isRefused(table) : !(isObject(thing) && kindOf(thing) === 'schema') && wishes.isExcluded(place);
    return table ? wishes.isExcluded(relation) || isRefused(table) : !wishes.hasTable(relation);
  };

  const routines = new Map<string, LiveObject[]>();
  for (const each of objects.filter((object) => kindOf(object) === 'function' || kindOf(object) === 'procedure')) {
    routines.set(each.declaration.name, [...(routines.get(each.declaration.name) ?? []), each]);
  }
  // Postgres does not know what a function's body calls.
  const calleesOf = (thing: Thing): Thing[] =>
    isObject(thing) && 'definition' in thing.declaration && thing.declaration.declares !== 'view'
      ? mentionsIn(thing.declaration.definition).flatMap(({ name, isCall }) => (isCall && routines.get(name)) || [])
      : [];
  const parts = new Map<Thing | undefined, Thing[]>();
  for (const object of objects.filter(({ on, about }) => on ?? about)) {
    const [whole] = needsOf(object);
    (parts.get(whole) ?? parts.set(whole, []).get(whole))?.push(object);
  }

  const isAsked = (thing: Thing): boolean => {
    if (isObject(thing))
      return !thing.on && !thing.about && (relationOf(thing) !== undefined || wishes.hasObject(placeOf(thing)));
    // A sequence that a column owns comes with that column.
    return 'kind' in thing && (thing.kind === 'table' || (wishes.hasObject(thing) && !owned.has(thing.id)));
  };
  const owned = new Set(objects.flatMap((object) => (kindOf(object) === 'sequence owner' ? (object.about ?? []) : [])));
  const taken = new Set([...entries, ...objects].filter((thing) => isAsked(thing) && !isRefused(thing)) as Thing[]);
  for (const thing of taken) {
    for (const other of [...needsOf(thing), ...calleesOf(thing), ...(parts.get(thing) ?? [])])
      if (!isRefused(other)) taken.add(other);
  }

  const omissions = leftOut
    .filter(({ table, schema }) =>
      table === undefined ? wishes.hasObject({ name: '', schema }) : wishes.hasTable({ name: table, schema }),
    )
    .map(({ description }) => description);
  const lackOf = (thing: Thing): Thing | undefined => {
    const lacking = needsOf(thing).filter((other) => !taken.has(other));
    return lacking.find(relationOf) ?? lacking[0];
  };
  const isPartOfTable = (thing: Thing): boolean => !isObject(thing) || (thing.isPlain === true && !isForeignKey(thing));
  for (let size = 0; size !== taken.size; ) {
    size = taken.size;
    for (const thing of taken) {
      const lack = !isPartOfTable(thing) && lackOf(thing);
      if (!lack) continue;
      taken.delete(thing);
      if (!isObject(thing) || !['comment', 'setting'].includes(kindOf(thing))) {
        omissions.push(`${describeThing(thing)}, which needs ${describeThing(lack)}`);
      }
    }
  }
  const obstacles = [...taken].flatMap((thing) => {
    const lack = !(isObject(thing) && kindOf(thing) === 'comment') && lackOf(thing);
    return lack ? `${describeThing(thing)} needs ${describeThing(lack)}, which is left out` : [];
  });

  const kept = new Set(entries.filter((entry) => taken.has(entry)).map((entry) => `${entry.kind}${nameKey(entry)}`));
  const keptOf = <T extends QualifiedName>(kind: string, items: readonly T[]) =>
    items.filter((item) => kept.has(`${kind}${nameKey(item)}`));
  const { schema, views, uses } = catalogue;
  return {
    ...database,
    catalogue: {
      ...catalogue,
      schema: {
        ...schema,
        enums: keptOf('enum', schema.enums),
        sequences: keptOf('sequence', schema.sequences),
        tables: schema.tables.filter(wishes.hasTable),
      },
      views: views.filter(wishes.hasTable),
      uses: uses.filter((use) => wishes.hasTable(use.table)),
    },
    objects: objects.filter((object) => taken.has(object)),
    omissions,
    obstacles,
  };
}

/** A schema is in itself. */
function placeOf(object: LiveObject): QualifiedName {
  const { declaration } = object;
  return kindOf(object) === 'schema' ? { name: declaration.name, schema: declaration.name } : declaration;
}

function isForeignKey({ declaration }: LiveObject): boolean {
  return declaration.declares === 'sql' && /\sFOREIGN KEY \(/.test(declaration.create);
}
