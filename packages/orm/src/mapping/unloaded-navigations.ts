import type { Member } from '@keelson/model';

type Box = Record<string, unknown>;

/**
 * Under `strictLoading`, a navigation that is not loaded is an accessor that throws. What Keelson itself keeps in it,
 * such as the children that happen to be tracked, is in a box beside the entity. Absent until the first such read.
 */
let boxes: WeakMap<object, Box> | undefined;

/** Where Keelson reads and writes the member: in the holder, or in its box. */
export function placeOf(holder: Box, { access }: Member): Box {
  const box = boxes?.get(holder);
  return box !== undefined && access !== undefined && Object.hasOwn(box, access.read) ? box : holder;
}

/** Makes reading the navigation throw, until it is loaded or assigned. One behind accessors of the user's is left alone. */
export function guardUnloaded(holder: Box, navigation: Member, isCollection: boolean, error: () => Error): void {
  const name = navigation.access?.read as string;
  const own = Object.getOwnPropertyDescriptor(holder, name);
  const isField = own ? own.writable && own.configurable : !(name in holder) && Object.isExtensible(holder);
  if (!isField || navigation.access?.write !== name) return;
  boxes ??= new WeakMap();
  const box: Box = boxes.get(holder) ?? Object.create(null);
  boxes.set(holder, box);
  box[name] = holder[name];
  Object.defineProperty(holder, name, {
    configurable: true,
    enumerable: false,
    get() {
      // The tracker may have connected a reference since, which is as good as loading it.
      if (!isCollection && box[name]) return box[name];
      throw error();
    },
    set(value) {
      box[name] = value;
      unguard(holder, navigation);
    },
  });
}

export function unguard(holder: Box, { access }: Member): void {
  const box = boxes?.get(holder);
  if (box === undefined || access === undefined || !Object.hasOwn(box, access.read)) return;
  Object.defineProperty(holder, access.read, { value: box[access.read], writable: true, enumerable: true });
  delete box[access.read];
}
