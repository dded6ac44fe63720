import { type SqlObject, sqlObjectsOf } from '@keelson/model';
import {
  type CatalogueEntry,
  describeObject,
  type LeftOut,
  type LiveObject,
  nameKey,
  type QualifiedName,
} from '@keelson/schema';
import type { Database } from './read-database';

/** Anything in a database that another thing can need. */
export type Thing = LiveObject | CatalogueEntry | LeftOut;

export function isObject(thing: Thing): thing is LiveObject {
  return 'declaration' in thing;
}

/** What Postgres calls its kind. */
export function kindOf({ declaration }: LiveObject): string {
  return declaration.declares === 'sql' ? declaration.type : declaration.declares;
}

/** The first of the objects that it stands for, which is the thing itself. */
export function sqlObjectOf({ declaration, on }: LiveObject): SqlObject {
  return sqlObjectsOf(declaration, on)[0] as SqlObject;
}

export function describeThing(thing: Thing): string {
  if (isObject(thing)) return describeObject(sqlObjectOf(thing));
  return 'description' in thing ? thing.description : describeObject({ ...thing, type: thing.kind });
}

/** The name of a table, view or partition, and `undefined` for any other thing. */
export function relationOf(thing: Thing): QualifiedName | undefined {
  if (isObject(thing))
    return ['view', 'table', 'foreign table', 'partition'].includes(kindOf(thing)) ? thing.declaration : undefined;
  return 'kind' in thing && thing.kind === 'table' ? thing : undefined;
}

/** Gives what Postgres knows a thing to need, and what it belongs to. */
export function needsIn({ objects, entries, leftOut, needs }: Omit<Database, 'catalogue'>): (thing: Thing) => Thing[] {
  const things: Thing[] = [...objects, ...entries, ...leftOut];
  const byId = new Map(things.map((thing) => [thing.id, thing]));
  const owners = new Map<string, Thing>();
  for (const thing of things) {
    const name = isObject(thing) && kindOf(thing) === 'domain' ? thing.declaration : relationOf(thing);
    if (name) owners.set(nameKey(name), thing);
  }
  return (thing) => {
    const { on, about } = isObject(thing) ? thing : ({} as Partial<LiveObject>);
    const ids = [...(needs.get(thing.id ?? '') ?? []), ...(about === undefined ? [] : [about])];
    return [...new Set([on && owners.get(nameKey(on)), ...ids.map((id) => byId.get(id))])].filter(
      (each) => each !== undefined,
    );
  };
}
