import { ModelError } from '../errors/model-error';

/** Throws unless `value` is a class. An import cycle is the usual reason for `undefined`. */
export function requireClass(value: unknown, call: string): void {
  if (typeof value === 'function' && value.prototype) return;
  const given = typeof value === 'function' ? 'a function' : value === undefined ? 'undefined' : typeof value;
  throw new ModelError(
    `${call} needs a class, but was given ${given}. If the class is imported, check the import and look for a cycle between the files.`,
  );
}

/** Arrow functions, which selectors and callbacks usually are, have no prototype; a class's cannot be replaced. */
export function isClass(value: unknown): value is abstract new (...args: never[]) => object {
  return typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}
