import type { EntityType, Property } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import type { BodyShape, NestedField, ValueField } from '../json/bodies/body-shape';
import type { Draft, KeyValues } from '../json/bodies/draft';
import { itemsIn, type Store, storedIn } from '../json/bodies/read-body';
import { identifierFor } from '../json/bodies/read-keys';
import { readMember } from '../mapping/member-access';
import { Query } from '../query/query';
import { enforcementOf } from '../query/write-rules/enforced-filters';
import { rowsOf, textsOf, whereAmong } from '../query/write-rules/keyed-rows';
import type { ContextServices } from '../services/context-services';

/** Reads the entity that has the key, with the named navigations. It is a query, so that the filters apply. */
export function readAggregate(
  services: ContextServices,
  type: EntityType,
  key: KeyValues,
  include: readonly string[],
  options: OperationOptions,
): Promise<object | null> {
  const parts = [...key.keys()];
  const rows = whereAmong(rowsOf(services, type, []), parts, [textsOf(parts, (part) => key.get(part))]);
  return include.reduce((query, path) => query.include(path), new Query<object>(services, rows)).singleOrNull(options);
}

/** Finds a body's objects among the entities that have been read. */
export class StoredAggregate implements Store {
  readonly #pinned = new Map<EntityType, ReadonlyMap<Property, unknown>>();

  constructor(private readonly services: ContextServices) {}

  finder(parent: Draft, field: NestedField): (key: KeyValues | undefined) => object | undefined {
    const [{ key: parts }] = field.shapes;
    const held = itemsIn(field, storedIn(parent, field));
    const identify = identifierFor(parts);
    const byKey = new Map(held.map((item) => [identify((part) => readMember(item, part)), item]));
    return (key) => (key ? byKey.get(identify((part) => key.get(part))) : field.isCollection ? undefined : held[0]);
  }

  fills({ type }: BodyShape, { member }: ValueField): boolean {
    return type !== undefined && this.pinnedIn(type).has(member as Property);
  }

  pinnedIn(type: EntityType): ReadonlyMap<Property, unknown> {
    const pinned = this.#pinned.get(type) ?? enforcementOf(this.services, type).pinned;
    this.#pinned.set(type, pinned);
    return pinned;
  }

  /** What a member will hold after the merge, as far as is known by now. */
  valueIn(draft: Draft, property: Property): unknown {
    const field = draft.shape.fields.get(property.name);
    const isWritten = field?.kind === 'value' && field.member === property && field.role !== 'parent';
    if (isWritten && draft.values.has(field)) return draft.values.get(field);
    const { stored, foreignKey, parent, shape } = rowOf(draft);
    if (stored) return this.services.tracker.currentValue(stored, property);
    const inParent = foreignKey?.principalKey.properties[foreignKey.properties.indexOf(property)];
    if (inParent) return this.valueIn(rowOf(parent as Draft), inParent);
    return this.pinnedIn(shape.type as EntityType).get(property);
  }
}

/** The draft of the entity whose row holds this one: itself, unless it is an owned value without a table. */
export function rowOf(draft: Draft): Draft {
  return draft.shape.type ? draft : rowOf(draft.parent as Draft);
}
