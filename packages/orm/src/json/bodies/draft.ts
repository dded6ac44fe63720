import type { ForeignKeyMetadata, Property } from '@keelson/model';
import type { BodyShape, LinkField, NestedField, ValueField } from './body-shape';

/** The way from a body to a value in it: names, and places in arrays. */
export type BodyPath = readonly (string | number)[];

/** One thing that is wrong with a body. */
export interface BodyIssue {
  readonly path: BodyPath;
  readonly rule: string;
  readonly message: string;
  /** The class of the object that it was found in. */
  readonly entityName: string;
}

/** The values that a body gives for the visible parts of a key. */
export type KeyValues = ReadonlyMap<Property, unknown>;

/** A row that a body points at. */
export interface Link {
  readonly path: BodyPath;
  readonly key: KeyValues;
}

/** One object of a body, checked and converted. A member that the body leaves out has no entry. */
export interface Draft {
  readonly shape: BodyShape;
  readonly path: BodyPath;
  readonly parent: Draft | undefined;
  /** The relationship by which its row belongs to the parent's. */
  readonly foreignKey: ForeignKeyMetadata | undefined;
  /** The entity or owned value that it is about, where that exists and has been read. */
  readonly stored: object | undefined;
  readonly values: Map<ValueField, unknown>;
  /** A single one is a list of one, and null an empty list. */
  readonly nested: Map<NestedField, Draft[]>;
  readonly links: Map<LinkField, Link[]>;
}

/** The draft and all within it, each before its children. */
export function draftsIn(root: Draft): Draft[] {
  const drafts = [root];
  for (const draft of drafts)
    for (const children of draft.nested.values()) for (const child of children) drafts.push(child);
  return drafts;
}

/** Such as `tasks[2].title`. */
export function formatPath(path: BodyPath): string {
  return path.map((step, at) => (typeof step === 'number' ? `[${step}]` : at > 0 ? `.${step}` : step)).join('');
}
