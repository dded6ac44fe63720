import type { JsonMember, JsonShape, Member, NavigationMetadata, OwnedValue, Property } from '@keelson/model';
import { ValueError } from '@keelson/postgres';
import { failureOf, ValidationError, type ValidationFailure } from '../../errors/validation-error';
import { isItems, listOf } from '../../mapping/collection-values';
import type { Column } from '../../mapping/column';
import { propertiesWithin } from '../../mapping/materializer';
import { type Fields, holderOf, isAbsent, readMember } from '../../mapping/member-access';
import { brokenRules, messageOf } from '../../mapping/value-rules';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { Text } from './change';

/** Turns values into the text to send, and gathers all that is wrong with them. */
export class Validator {
  readonly #failures: ValidationFailure[] = [];

  fail({ entity, layout }: TrackedEntity, member: string, rule: string, message: string): void {
    this.#failures.push(failureOf(entity, { entityName: layout.type.name, member, rule, message }));
  }

  throwIfFailed(): void {
    if (this.#failures.length > 0) throw new ValidationError(this.#failures);
  }

  /** The text of a value that is to be written. After a failure the text means nothing. */
  encode(entry: TrackedEntity, column: Column, value: unknown): Text {
    const { property } = column;
    if (isAbsent(value)) {
      if (property.isRequired && holderOf(entry.entity, property)) this.#failRequired(entry, property, property.path);
      return null;
    }
    const before = this.#failures.length;
    this.#check(entry, property, value, property.path);
    if (this.#failures.length > before) return null;
    try {
      return column.codec.encode(value);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      this.fail(entry, property.path, 'value', error.message);
      return null;
    }
  }

  checkRequiredOwned(entry: TrackedEntity): void {
    for (const owned of entry.layout.requiredOwnedValues) {
      if (isAbsent(readMember(entry.entity, owned)) && holderOf(entry.entity, owned)) this.#failMissing(entry, owned);
    }
  }

  /** A stored owner whose value was never read, such as a stub that was attached, may go without it. */
  checkRequiredDependents(entry: TrackedEntity): void {
    for (const side of entry.layout.requiredDependents) {
      const navigation = side.navigation as NavigationMetadata;
      if (!entry.isNew && entry.relatedIn(side) === undefined) continue;
      if (holderOf(entry.entity, navigation) && isAbsent(readMember(entry.entity, navigation))) {
        this.#failMissing(entry, navigation);
      }
    }
  }

  /** An optional owned value is stored as nothing but its columns, so one with none set would read back as absent. */
  checkOptionalOwned(entry: TrackedEntity): void {
    for (const owned of entry.layout.optionalOwnedValues) {
      if (isAbsent(readMember(entry.entity, owned)) || hasContent(entry, owned)) continue;
      this.fail(
        entry,
        owned.path,
        'value',
        `${owned.displayName} is present but none of its members has a value, so it would be read back as absent. ` +
          'Set a member, leave it out, or store it with toJson() or toTable().',
      );
    }
  }

  #check(entry: TrackedEntity, member: Property | JsonMember, value: unknown, path: string): void {
    const { json } = member;
    for (const { name, message } of brokenRules(member, value)) this.fail(entry, path, name, message);
    if (json === undefined) return;
    if (!json.isCollection) this.#checkDocument(entry, json, value, path);
    else if (isItems(value)) {
      for (const [at, item] of listOf(value).entries()) this.#checkDocument(entry, json, item, `${path}[${at}]`);
    }
  }

  #checkDocument(entry: TrackedEntity, json: JsonShape, document: unknown, path: string): void {
    if (typeof document !== 'object' || document === null) return;
    for (const member of json.members) {
      const value = (document as Fields)[member.access.read];
      if (!isAbsent(value)) this.#check(entry, member, value, `${path}.${member.name}`);
      else if (member.isRequired) this.#failRequired(entry, member, `${path}.${member.name}`);
    }
  }

  #failMissing(entry: TrackedEntity, { path, displayName }: Member): void {
    this.fail(entry, path, 'required', `${displayName} is required, but has no value.`);
  }

  #failRequired(entry: TrackedEntity, member: Property | JsonMember, path: string): void {
    const key = entry.layout.type.foreignKeys.find(({ properties }) => properties.includes(member as Property));
    const remedy = key ? ` Give the ${entry.layout.type.name} its ${key.principal.name}.` : '';
    const message = messageOf(member, 'required') ?? `${member.displayName} is required, but has no value.${remedy}`;
    this.fail(entry, path, 'required', message);
  }
}

function hasContent(entry: TrackedEntity, owned: OwnedValue): boolean {
  return propertiesWithin(owned).some((property) => {
    const column = entry.layout.column(property);
    const value = entry.get(column);
    return !isAbsent(value) || (value === undefined && entry.isNew && column.hasStoreDefault);
  });
}
