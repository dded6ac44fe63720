import type { QualifiedName } from '@keelson/schema';

/** A view, trigger, function or other object that is given as SQL. */
export interface ObjectStep extends QualifiedName {
  /** What Postgres calls its kind. */
  readonly type: string;
  /** The table, view or domain, in `schema`, that it belongs to. */
  readonly on?: string;
  readonly arguments?: string;
  readonly sql: string;
}

interface Remade {
  /** It is dropped and created in one transaction, and keeps its owner, grants and what was added to it by hand. */
  readonly remade?: boolean;
}

interface Unchecked {
  /** With `false`, a function's body may name what does not exist yet. */
  readonly checkBody?: boolean;
}

interface Partition extends QualifiedName {
  readonly of: QualifiedName;
}

/** The steps for objects that are given as SQL, and for partitions. */
export interface ObjectSteps {
  /** Creates an object with its `sql`. `concurrently` says that it builds an index so, outside the transaction. */
  createObject(step: ObjectStep & Remade & Unchecked & { readonly concurrently?: boolean }): void;
  /** Changes an object in place with `sql`. */
  alterObject(step: ObjectStep & Unchecked): void;
  /** Drops an object with `sql`. */
  dropObject(step: ObjectStep & Remade): void;
  /** Creates a partition with `sql`, or attaches the table of that name if there is one. */
  addPartition(step: Partition & { readonly bounds: string; readonly sql: string }): void;
  /** Makes a partition a table of its own, which keeps its rows. `moved` says that a later step attaches it again. */
  detachPartition(step: Partition & { readonly dropIfEmpty?: boolean; readonly moved?: boolean }): void;
}

/** The same for the step that drops an object and the one that creates it again. */
export function remakeKey({ type, name, schema, on, arguments: list }: ObjectStep): string {
  return JSON.stringify([type.replace('materialized ', ''), schema, on, name, list]);
}
