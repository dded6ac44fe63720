import type { MemberAccess, Property } from '@keelson/model';
import { instantiate } from '@keelson/postgres';
import type { Field, LinkField, NestedField, ValueField } from '../json/bodies/body-shape';
import type { Draft, Link } from '../json/bodies/draft';
import { itemsIn, storedIn } from '../json/bodies/read-body';
import { isSameValue } from '../json/values/read-value';
import { type Fields, isAbsent } from '../mapping/member-access';
import { noteMeant } from '../mapping/sentinels';

/** A new value for one member of an object that is stored. */
export interface Edit {
  readonly draft: Draft;
  readonly field: Field;
  readonly value: unknown;
}

/** Makes the instances that a body adds, and lists what it changes in the others. It changes none of them. */
export class EditPlanner {
  readonly edits: Edit[] = [];
  readonly instances = new Map<Draft, object>();

  constructor(private readonly targets: ReadonlyMap<Link, object>) {}

  /** Gives the object that the draft is about. */
  plan(draft: Draft): object {
    const values = new Map<Field, unknown>();
    for (const [field, value] of draft.values) {
      if (isWritten(draft, field)) values.set(field, value ?? clearedValue(field));
    }
    for (const [field, children] of draft.nested) values.set(field, this.#nested(draft, field, children));
    for (const [field, links] of draft.links) {
      const targets = links.map((link) => this.targets.get(link) as object);
      values.set(field, held(field, [...new Set(targets)]));
    }
    const instance = draft.stored ?? this.#create(draft, values);
    this.instances.set(draft, instance);
    for (const [field, value] of draft.stored ? values : []) {
      if (!isSame(field, value, storedIn(draft, field))) this.edits.push({ draft, field, value });
    }
    return instance;
  }

  #nested(parent: Draft, field: NestedField, drafts: readonly Draft[]): unknown {
    const items = drafts.map((draft) => this.plan(draft));
    const stored = storedIn(parent, field);
    const isReplaced = field.isCollection && field.shapes[0].key.length === 0;
    return isReplaced && holdsTheSame(field, items, stored) ? stored : held(field, items);
  }

  #create({ shape }: Draft, values: Map<Field, unknown>): object {
    const { construction, fields } = shape;
    const instance = instantiate(construction, (name) => values.get(fields.get(name) as Field)) as Fields;
    for (const [{ member }, value] of values) {
      if ('sentinel' in member) noteMeant(instance, member, value);
      if (!construction.parameters?.includes(member.name)) instance[(member.access as MemberAccess).write] = value;
    }
    return instance;
  }
}

/** A token that the application keeps starts at what the body says. After that it is only compared. */
function isWritten({ stored }: Draft, { role, member }: ValueField): boolean {
  if (role === 'data') return true;
  const { stamp, valueGenerated } = member as Property;
  return !stored && (role === 'key' || (role === 'version' && !stamp && valueGenerated === 'never'));
}

/** `undefined` would mean "not read" to a deferred member, and "use the default" to an insert. */
function clearedValue({ member }: Field): null | undefined {
  const { isDeferred, valueGenerated = 'never' } = member as Partial<Property>;
  return isDeferred || valueGenerated !== 'never' ? null : member.emptyValue;
}

function held(field: NestedField | LinkField, items: readonly object[]): unknown {
  if (!field.isCollection) return items[0] ?? clearedValue(field);
  const { member } = field;
  return ('isSet' in member ? member.isSet : 'json' in member && member.json?.isSet) ? new Set(items) : items;
}

function isSame(field: Field, value: unknown, stored: unknown): boolean {
  if (field.kind === 'value') return isSameValue(field.member, value, stored);
  if (isAbsent(value)) return isAbsent(stored) && !(stored === undefined && (field.member as Property).isDeferred);
  if (field.kind === 'ignored' || isAbsent(stored)) return false;
  // Rows have no order.
  const [items, present] = [itemsIn(field, value), new Set(itemsIn(field, stored))];
  return items.length === present.size && items.every((item) => present.has(item));
}

/** Items without a key are replaced as a whole, so it takes a look inside to see that nothing has changed. */
function holdsTheSame(field: Field, value: unknown, stored: unknown): boolean {
  if (field.kind === 'ignored' || (field.kind === 'value' && field.role === 'parent')) return true;
  if (field.kind !== 'nested') return isSame(field, value, stored);
  const [items, others] = [itemsIn(field, value), itemsIn(field, stored)] as [Fields[], Fields[]];
  if (items.length !== others.length || (stored === undefined && field.isCollection)) return false;
  return [...field.shapes[0].fields.values()].every((part) => {
    const { read } = part.member.access as MemberAccess;
    return items.every((item, at) => holdsTheSame(part, item[read], others[at]?.[read]));
  });
}
