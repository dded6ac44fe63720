import type { EntityType, Property } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import type { KeyValues } from '../json/bodies/draft';
import { identifierFor } from '../json/bodies/read-keys';
import { Query } from '../query/query';
import { rowsOf, textsOf, whereAmong } from '../query/write-rules/keyed-rows';
import type { ContextServices } from '../services/context-services';

interface Group {
  readonly type: EntityType;
  readonly parts: readonly Property[];
  readonly wishes: { readonly key: KeyValues; readonly receive: (found: readonly object[]) => void }[];
}

/** Gathers the rows that a merge asks for, to read them with one statement for each class and kind of key. */
export class RowLookups {
  readonly #groups: Group[] = [];

  constructor(private readonly services: ContextServices) {}

  /** `receive` gets the entities that have the values, and that the query filters let through. */
  ask(type: EntityType, key: KeyValues, receive: (found: readonly object[]) => void): void {
    const isSame = (group: Group): boolean =>
      group.type === type && group.parts.length === key.size && group.parts.every((part) => key.has(part));
    const group = this.#groups.find(isSame) ?? { type, parts: [...key.keys()], wishes: [] };
    if (group.wishes.push({ key, receive }) === 1) this.#groups.push(group);
  }

  async read(options: OperationOptions): Promise<void> {
    const { services } = this;
    for (const { type, parts, wishes } of this.#groups) {
      const texts = wishes.map(({ key }) => textsOf(parts, (part) => key.get(part)));
      const rows = whereAmong(rowsOf(services, type, []), parts, texts);
      const identify = identifierFor(parts);
      const byKey = new Map<unknown, object[]>();
      for (const entity of await new Query<object>(services, rows).toArray(options)) {
        const identity = identify((part) => services.tracker.currentValue(entity, part));
        byKey.set(identity, [...(byKey.get(identity) ?? []), entity]);
      }
      for (const { key, receive } of wishes) receive(byKey.get(identify((part) => key.get(part))) ?? []);
    }
  }
}
