import { didYouMean, type Property } from '@keelson/model';
import { type Fields, isAbsent } from '../../mapping/member-access';
import { messageOf } from '../../mapping/value-rules';
import { readValue } from '../values/read-value';
import type { BodyIssues } from './body-issues';
import type { BodyOptions } from './body-options';
import type { BodyShape, BodyShapes, Field, LinkField, NestedField, ValueField } from './body-shape';
import { chooseShape } from './choose-shape';
import type { BodyPath, Draft, KeyValues } from './draft';
import { identifierFor, isObject, ownValue, readKey, readLink } from './read-keys';

/** What is known of the rows that a body is about. A schema knows nothing, and `merge` has read them. */
export interface Store {
  /** Makes the function that finds, among what the parent holds in the field, the object that has a key. */
  finder(parent: Draft, field: NestedField): (key: KeyValues | undefined) => object | undefined;
  /** Whether a new row gets the member from elsewhere. */
  fills(shape: BodyShape, field: ValueField): boolean;
}

/** Where an object is, and what it is about. */
interface Place extends Pick<Draft, 'path' | 'parent' | 'foreignKey' | 'stored'> {
  readonly isNew: boolean;
  /** The members of its key have been checked. */
  readonly key: KeyValues | null | undefined;
}

/** Checks and converts a body, and changes nothing. What it gives is of use only if there are no issues. */
export class BodyReader {
  constructor(
    private readonly issues: BodyIssues,
    private readonly purpose: BodyOptions['for'],
    private readonly store?: Store,
  ) {}

  /** The key that an object gives. A body that creates has no say in generated ones. */
  keyOf([{ key, fields }]: BodyShapes, body: Fields, path: BodyPath): KeyValues | null | undefined {
    const isUsable = ({ name }: Property): boolean => {
      const field = fields.get(name);
      return field?.kind === 'value' && !(this.purpose === 'create' && field.role === 'generatedKey');
    };
    return key.every(isUsable) ? readKey(key, body, path, this.issues) : undefined;
  }

  read(shapes: BodyShapes, body: Fields, place: Place): Draft {
    const { path, parent, foreignKey, stored } = place;
    const shape = chooseShape(shapes, body, place, this.issues);
    const draft: Draft = {
      shape,
      path,
      parent,
      foreignKey,
      stored,
      values: new Map(),
      nested: new Map(),
      links: new Map(),
    };
    for (const [name, given] of Object.entries(body)) {
      const field = shape.fields.get(name);
      if (field === undefined) this.#refuseUnknown(draft, name);
      else if (given === undefined || field.kind === 'ignored') continue;
      else if (field.kind === 'value') this.#readValue(draft, field, given, place);
      else if (field.kind === 'link') this.#readLinks(draft, field, given);
      else this.#readNested(draft, field, given, place.isNew);
    }
    if (place.isNew) this.#requireNeeded(draft, body);
    return draft;
  }

  #refuseUnknown(draft: Draft, name: string): void {
    const { shape } = draft;
    const shown = name.slice(0, 100);
    const known = [...shape.fields].flatMap(([each, { kind }]) => (kind === 'ignored' ? [] : [each]));
    this.#fail(
      draft,
      [shown],
      'unknown',
      `${shape.name} has no member ${JSON.stringify(shown)}.${didYouMean(shown, known)}`,
    );
  }

  #readValue(draft: Draft, field: ValueField, given: unknown, { key, isNew }: Place): void {
    const { member, role } = field;
    if (key !== undefined && draft.shape.key.includes(member as Property)) {
      if (key !== null) draft.values.set(field, key.get(member as Property));
      return;
    }
    const isCompared = role !== 'data' && role !== 'key';
    if (role === 'generatedKey' && isNew) return;
    if (isCompared && this.purpose === 'create' && role !== 'class' && role !== 'version') return;
    if (given === null) {
      if (!member.isRequired) draft.values.set(field, null);
      else if (!isCompared || (role === 'version' && !isNew)) this.#failRequired(draft, field);
      return;
    }
    const value = readValue(member, given, storedIn(draft, field), (rule, message) =>
      this.#fail(draft, [member.name], rule, message),
    );
    if (value !== undefined) draft.values.set(field, value);
  }

  #readLinks(draft: Draft, field: LinkField, given: unknown): void {
    // A required reference to a row that a filter hides was sent as null.
    if (given === null && !field.isCollection && draft.stored && isAbsent(storedIn(draft, field))) return;
    const links = this.#itemsOf(draft, field, given)?.flatMap(
      ([item, path]) => readLink(field, item, path, this.issues) ?? [],
    );
    if (links) draft.links.set(field, links);
  }

  #readNested(parent: Draft, field: NestedField, given: unknown, isParentNew: boolean): void {
    const items = this.#itemsOf(parent, field, given);
    if (items === undefined) return;
    const { shapes, member, isCollection } = field;
    const foreignKey = 'target' in member ? member.foreignKey : undefined;
    const find = this.store?.finder(parent, field);
    const identify = identifierFor(shapes[0].key);
    const seen = new Set<unknown>();
    const drafts: Draft[] = [];
    for (const [body, path] of items) {
      const fail = (rule: string, message: string): undefined => this.issues.add(shapes[0].name, path, rule, message);
      if (!isObject(body)) {
        fail('value', `${isCollection ? `Each item of ${member.displayName}` : member.displayName} must be an object.`);
        continue;
      }
      const key = this.keyOf(shapes, body, path);
      if (key && seen.size === seen.add(identify((part) => key.get(part))).size) {
        fail('duplicate', `${member.displayName} holds two items with the same key.`);
      }
      const stored = key === null ? undefined : find?.(key);
      const mayBeStored = key === null || (!find && !isParentNew && (key !== undefined || !isCollection));
      const isMissing = find && key && !stored && hasGeneratedKey(shapes[0]);
      if (isMissing)
        fail(
          'notFound',
          `This ${parent.shape.name} has no ${shapes[0].name} with that key. To add one, leave the key out.`,
        );
      drafts.push(
        this.read(shapes, body, {
          path,
          parent,
          foreignKey,
          stored,
          key,
          isNew: !stored && !mayBeStored && !isMissing,
        }),
      );
    }
    parent.nested.set(field, drafts);
  }

  /** Null never empties a collection: a client that has not loaded one might well send it. */
  #itemsOf(draft: Draft, field: NestedField | LinkField, given: unknown): [unknown, BodyPath][] | undefined {
    const { name, displayName } = field.member;
    if (field.isCollection && !Array.isArray(given)) {
      return this.#fail(draft, [name], 'value', `${displayName} must be an array.`);
    }
    if (given === null) return field.isRequired ? this.#failRequired(draft, field) : [];
    this.issues.countObjects(field.isCollection ? (given as unknown[]).length : 1);
    if (!field.isCollection) return [[given, [...draft.path, name]]];
    return Array.from(given as unknown[], (item, at) => [item, [...draft.path, name, at]]);
  }

  #requireNeeded(draft: Draft, body: Fields): void {
    const { shape } = draft;
    const isLinked = (member: unknown): boolean =>
      [...shape.fields.values()].some(
        (field) =>
          field.kind === 'link' &&
          !field.isCollection &&
          field.member.foreignKey.properties.includes(member as Property) &&
          ownValue(body, field.member.name) !== undefined,
      );
    for (const [name, field] of shape.fields) {
      if (field.kind === 'ignored' || !field.isNeeded || ownValue(body, name) !== undefined) continue;
      if (field.kind === 'value' && (isLinked(field.member) || this.store?.fills(shape, field))) continue;
      this.#failRequired(draft, field);
    }
  }

  #failRequired(draft: Draft, { member }: Field): undefined {
    const own = 'rules' in member ? messageOf(member, 'required') : undefined;
    return this.#fail(draft, [member.name], 'required', own ?? `${member.displayName} is required, but has no value.`);
  }

  #fail({ shape, path }: Draft, steps: BodyPath, rule: string, message: string): undefined {
    return this.issues.add(shape.name, [...path, ...steps], rule, message);
  }
}

export function hasGeneratedKey({ key, fields }: BodyShape): boolean {
  return key.some(({ name }) => (fields.get(name) as ValueField).role === 'generatedKey');
}

/** What the object that a draft is about holds in a member now. */
export function storedIn({ stored }: Draft, { member }: Pick<Field, 'member'>): unknown {
  return member.access && (stored as Fields | undefined)?.[member.access.read];
}

/** What a nested or linked member holds, as a list. A collection may be a `Set`. */
export function itemsIn(field: NestedField | LinkField, value: unknown): object[] {
  return isAbsent(value) ? [] : field.isCollection ? [...(value as Iterable<object>)] : [value as object];
}
