import { isDeepStrictEqual, types } from 'node:util';
import type { Member } from '@keelson/model';
import { isItems, listOf, refill } from '../../mapping/collection-values';
import { type Fields, readMember } from '../../mapping/member-access';
import type { Undo } from './journal';
import type { TrackedEntity } from './tracked-entity';

// The objects within an entity's values. The user may hold one and edit it later, so it is changed in place where it can be.

/** An entry's inline owned values, and the values of its columns that are objects. */
function valuesOf({ entity, layout }: TrackedEntity): { member: Member; value: unknown }[] {
  const members = [
    ...layout.type.ownedValues,
    ...layout.columns.flatMap((column) => (column.isLossy ? column.property : [])),
  ];
  return members.map((member) => ({ member, value: readMember(entity, member) }));
}

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !types.isDate(value) && !ArrayBuffer.isView(value);
}

function contentsOf(container: object): readonly unknown[] {
  return isItems(container) ? listOf(container) : Object.values(container);
}

/** The containers within the values of an entry's columns, at any depth. */
function documentsOf(entry: TrackedEntity): Set<object> {
  const roots = valuesOf(entry).filter(({ member }) => 'columnName' in member);
  const found = new Set(roots.map(({ value }) => value).filter(isContainer));
  for (const container of found) for (const item of contentsOf(container)) if (isContainer(item)) found.add(item);
  return found;
}

/** Gives the way back to the very objects that the entity's values are now, with their present contents. */
export function rememberObjects(entry: TrackedEntity): Undo {
  const values = valuesOf(entry).filter(({ value }) => isContainer(value));
  const owned = values.flatMap(({ member, value }) => ('columnName' in member ? [] : [value as object]));
  const part = entry.layout.type.ownership ? [entry.entity] : [];
  const restorers = [...part, ...owned, ...documentsOf(entry)].map(rememberContents);
  return () => {
    for (const restore of restorers) restore();
    for (const { member, value } of values) if (readMember(entry.entity, member) !== value) entry.write(member, value);
  };
}

function rememberContents(container: object): Undo {
  const contents = isItems(container) ? [...container] : { ...container };
  return () => Object.isExtensible(container) && fill(container, contents);
}

function fill(container: object, contents: object): void {
  if (isItems(container)) {
    refill(container, contents as unknown[]);
    return;
  }
  for (const name of Object.keys(container)) if (!Object.hasOwn(contents, name)) delete (container as Fields)[name];
  for (const [name, value] of Object.entries(contents)) {
    // Defined, not assigned, so that a JSON key called `__proto__` stays a key.
    if (Object.hasOwn(container, name)) Reflect.set(container, name, value);
    else Object.defineProperty(container, name, { value, enumerable: true, writable: true, configurable: true });
  }
}

/** Every object that an entity's values are made of. A part is such an object itself. */
export function objectsOf(entry: TrackedEntity): object[] {
  const owned = entry.layout.type.ownedValues.map((member) => readMember(entry.entity, member));
  return [...(entry.layout.type.ownership ? [entry.entity] : []), ...owned.filter(isContainer), ...documentsOf(entry)];
}

/** Makes `target` equal to `source`, keeping the objects that both have a place for. Gives the value to hold from now on. */
export function patched(target: unknown, source: unknown): unknown {
  const isAlike =
    isContainer(target) && isContainer(source) && Object.getPrototypeOf(target) === Object.getPrototypeOf(source);
  if (!isAlike || !Object.isExtensible(target) || types.isMap(target)) return source;
  if (isItems(target)) fill(target, patchedItems(listOf(target), contentsOf(source)));
  else {
    const own = (name: string): unknown => (Object.hasOwn(target, name) ? (target as Fields)[name] : undefined);
    fill(target, Object.fromEntries(Object.entries(source).map(([name, value]) => [name, patched(own(name), value)])));
  }
  return target;
}

/** An item that is unchanged stays, wherever it has moved. One that changed is known only by keeping its place. */
function patchedItems(items: readonly unknown[], wanted: readonly unknown[]): unknown[] {
  let from = 0;
  const places = wanted.map((item) => {
    let at = from;
    while (at < items.length && !isDeepStrictEqual(items[at], item)) at++;
    if (at === items.length) return -1;
    from = at + 1;
    return at;
  });
  const isInPlace = items.length === wanted.length && places.every((place, at) => place < 0 || place === at);
  return places.map((place, at) =>
    place >= 0 ? items[place] : isInPlace ? patched(items[at], wanted[at]) : wanted[at],
  );
}
