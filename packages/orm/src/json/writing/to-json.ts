import { types } from 'node:util';
import type { EntityClass, Model } from '@keelson/model';
import { ValueError } from '@keelson/postgres';
import { isEmpty, wasIncludedEmpty } from '../../mapping/empty-includes';
import { type Fields, isAbsent, readMember } from '../../mapping/member-access';
import type { Tracker } from '../../tracking/state/tracker';
import { writeBytes, writeNumber, writeTime } from '../values/json-forms';
import { type ClassWriter, mapItems, writerOf, writersOf } from './class-writers';
import { type Navigation, type Step, Trail } from './trail';

/** An entity whose own members are written, and whose navigations are still to be. */
interface Visit {
  readonly entity: object;
  readonly json: Fields;
  readonly steps: readonly Step[];
  /** The entity that it was reached from. */
  readonly from: object | undefined;
}

/** How deep plain objects and arrays may nest. Past this, they most likely hold themselves. */
const MAX_DEPTH = 500;

/** A copy of the value that `JSON.stringify` can take. */
export function toJson(model: Model, tracker: Tracker, value: unknown): unknown {
  return new JsonWriter(model, tracker).write(value);
}

/** Goes through entities level by level, so that a long chain needs no deep stack. */
class JsonWriter {
  readonly #writers: ReadonlyMap<EntityClass, ClassWriter>;
  readonly #visits: Visit[] = [];
  /** Where each entity is first among the visits. It is only needed, and filled, once a trail repeats itself. */
  readonly #firstVisits = new Map<object, number>();
  readonly #start = new Trail();
  #indexed = 0;
  #depth = 0;

  constructor(
    model: Model,
    private readonly tracker: Tracker,
  ) {
    this.#writers = writersOf(model);
  }

  write(value: unknown): unknown {
    const json = this.#writeAny(value);
    for (let at = 0; at < this.#visits.length; at++) this.#follow(at);
    return json;
  }

  readonly #writeAny = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) {
      if (typeof value === 'number') return writeNumber(value);
      if (typeof value === 'bigint') return String(value);
      return typeof value === 'function' || typeof value === 'symbol' ? undefined : value;
    }
    const writer = this.#writerFor(value);
    if (writer) return this.#writeEntity(value, writer, undefined, this.#start);
    if (++this.#depth > MAX_DEPTH) {
      throw new ValueError(
        `toJson() met objects that hold themselves, or nest over ${MAX_DEPTH} deep. Leave those out.`,
      );
    }
    const json = Array.isArray(value) ? value.map((item) => this.#writeAny(item) ?? null) : this.#writeObject(value);
    this.#depth--;
    return json;
  };

  #writeObject(value: object): unknown {
    if (Object.getPrototypeOf(value) !== Object.prototype) {
      if (types.isDate(value)) return writeTime(value);
      if (types.isUint8Array(value)) return writeBytes(value);
      if (Symbol.iterator in value || types.isPromise(value) || 'toSql' in value) {
        throw new ValueError(
          `toJson() was given a ${value.constructor?.name}, which JSON has no form for. Await it, or make an array or a plain object of it.`,
        );
      }
    }
    const { toJSON } = value as Fields;
    if (typeof toJSON === 'function') return this.#writeAny(toJSON.call(value));
    // A spread keeps a key called `__proto__` a key.
    const json: Fields = { ...value };
    for (const name in json) {
      const part = json[name];
      if (typeof part !== 'string' && typeof part !== 'boolean') json[name] = this.#writeAny(part);
    }
    return json;
  }

  /** A class that extends a mapped one hides what that one does. */
  #writerFor(value: object): ClassWriter | undefined {
    for (
      let at = Object.getPrototypeOf(value);
      at !== null && at !== Object.prototype;
      at = Object.getPrototypeOf(at)
    ) {
      const writer = this.#writers.get(at.constructor);
      if (writer) return writer;
    }
    return undefined;
  }

  #writeEntity(entity: object, writer: ClassWriter, from: object | undefined, trail: Trail): Fields {
    const json = writer.write(entity, this.#writeAny);
    if (writer.navigations.length > 0) this.#visits.push({ entity, json, steps: trail.stepsOf(writer), from });
    return json;
  }

  #follow(index: number): void {
    const { entity, json, steps, from } = this.#visits[index] as Visit;
    for (const step of steps) {
      const { navigation } = step;
      const value = readMember(entity, navigation) as object | null | undefined;
      if ((step.mayLeadBack && value === from) || !this.#isShown(entity, step, value)) continue;
      const holder = holderIn(json, navigation);
      if (holder === undefined || (step.isRepeat && !this.#isFirst(entity, index))) continue;
      if (isAbsent(value)) holder[navigation.name] = null;
      else
        holder[navigation.name] = step.isCollection
          ? this.#writeAll(value, step, entity)
          : this.#writeOne(value, step, entity);
    }
  }

  #writeAll(items: object, step: Step, from: object): unknown[] {
    return mapItems(items, (item) => this.#writeOne(item, step, from));
  }

  #writeOne(related: object, { writer, navigation, next }: Step, from: object): Fields {
    return this.#writeEntity(related, writer ?? this.#writerFor(related) ?? writerOf(navigation.target), from, next);
  }

  /** The tracker also connects entities that nobody asked for, so there it takes more than a value. */
  #isShown(entity: object, { navigation, isCollection }: Step, value: unknown): boolean {
    if (isCollection && isAbsent(value)) return false;
    if (navigation.foreignKey.isOwnership) return value !== undefined;
    const entry = this.tracker.lastEntryOf(entity);
    if (entry !== undefined) return entry.isLoaded(navigation) || (entry.asked?.includes(navigation) ?? false);
    return !(isCollection ? isEmpty(value) : isAbsent(value)) || wasIncludedEmpty(entity, navigation);
  }

  #isFirst(entity: object, index: number): boolean {
    for (; this.#indexed <= index; this.#indexed++) {
      const visited = (this.#visits[this.#indexed] as Visit).entity;
      if (!this.#firstVisits.has(visited)) this.#firstVisits.set(visited, this.#indexed);
    }
    return this.#firstVisits.get(entity) === index;
  }
}

/** The object that gets a navigation: the entity's own, or that of the inline owned value that has it. */
function holderIn(json: Fields, { holder }: Pick<Navigation, 'holder'>): Fields | undefined {
  return holder === undefined ? json : ((holderIn(json, holder)?.[holder.name] ?? undefined) as Fields | undefined);
}
