import type { ReflectedTypes } from '../member-types/reflected-types';
import type { ScalarType } from '../member-types/scalar-type';
import type { PostgresEnum } from '../metadata/model';
import type { EntityClass } from '../metadata/value-type';
import type { Naming } from '../naming/naming';
import { captureCallSite } from '../precedence/call-site';
import type { Origin } from '../precedence/claim';
import { Settings } from '../precedence/settings';
import type { ConventionName } from './convention-names';
import type { MemberSettings, ModelSettings, SequenceSettings } from './setting-values';
import { TypeConfiguration } from './type-configuration';

export interface SequenceConfiguration {
  readonly name: string;
  readonly schema: string | undefined;
  readonly settings: Settings<SequenceSettings>;
}

/** Settings for every member of one type. */
export interface TypeDefaults {
  readonly type: ScalarType | EntityClass | 'enum';
  readonly settings: Settings<MemberSettings>;
}

/** A convention of the user's. What it is given is made of builders, which this layer does not know. */
export interface AddedConvention {
  readonly name: string;
  apply(model: object): void;
}

/** A set of a context, and the member that holds it. */
export interface NamedSet {
  readonly name: string;
  readonly class: EntityClass;
}

/** One call of `model.entities`. */
export interface EntityRule {
  readonly base: EntityClass | undefined;
  readonly configure: (builder: never, type: never) => unknown;
  readonly author: Author;
  /** The entities that it has been run for, each with what it declared there that subclasses inherit. */
  readonly done: Map<TypeConfiguration, readonly string[]>;
}

/** Who is calling the builders. */
export interface Author extends Pick<Origin, 'source' | 'reason'> {
  /** The calls are made for many entities at once, and lose to the same source's calls for one. */
  readonly isGeneral?: boolean;
}

/** A function of the user's that runs later, for one context at a time. The context is its last argument. */
export type ContextCallback = (...args: never[]) => unknown;

/** Lets the context put a function in the place of each callback. `role` is such as "a query filter of Boat". */
export type AdoptCallback = (callback: ContextCallback, role: string) => ContextCallback;

const GENERAL_ORDER = -(2 ** 40);

/** Everything that a context has said about its model. The model is a pure function of this and the classes. */
export class ModelConfiguration {
  readonly settings = new Settings<ModelSettings>();
  readonly types = new Map<EntityClass, TypeConfiguration>();
  readonly setNames = new Map<EntityClass, string[]>();
  /** A function, since finding them runs the context's getters. */
  setsBehindGetters: () => readonly NamedSet[] = () => [];
  readonly sequences: SequenceConfiguration[] = [];
  readonly enums: PostgresEnum[] = [];
  /** Each with its schema, if it names one. */
  readonly extensions = new Map<string, string | undefined>();

  readonly reflectedTypes: ReflectedTypes[] = [];
  readonly typeDefaults: TypeDefaults[] = [];
  readonly removedConventions = new Set<ConventionName>();
  readonly addedConventions: AddedConvention[] = [];
  naming: Naming | undefined;
  /** Keys, foreign keys and indexes are named as Postgres names them. */
  usesPostgresNames = false;

  readonly entityRules: EntityRule[] = [];
  /** What each `usingEntity` call has said of its join class. */
  readonly joinCalls = new Map<EntityClass, TypeConfiguration[]>();
  /** For a class that joins several relationships, the calls of each relationship. */
  readonly sharedJoins = new Map<EntityClass, readonly (readonly TypeConfiguration[])[]>();

  /** Who is calling the builders now: conventions use the same ones as `onModelCreating`. */
  author: Author = { source: 'fluent' };
  private calls = 0;

  /** Call sites cost a stack trace each, so a run that nobody will explain leaves them out. */
  constructor(
    readonly adopt: AdoptCallback = (callback) => callback,
    private readonly recordsSites = true,
  ) {}

  /** The origin of the user's call, which is `depth` calls above the caller. */
  origin(depth = 1): Origin {
    const { source, reason, isGeneral } = this.author;
    const order = ++this.calls + (isGeneral ? GENERAL_ORDER : 0);
    return { source, reason, order, site: this.recordsSites ? captureCallSite(depth + 1) : undefined };
  }

  /** What fluent calls have said of a class, wherever it is used. */
  callsFor(entityClass: EntityClass): TypeConfiguration[] {
    const own = this.types.get(entityClass);
    const asJoin = this.sharedJoins.has(entityClass) ? undefined : this.joinCalls.get(entityClass);
    return own ? [own, ...(asJoin ?? [])] : [];
  }

  /** Puts a join class in the model, and gives the place for what one `usingEntity` call says of it. */
  join(joinClass: EntityClass, origin: Origin): TypeConfiguration {
    this.entity(joinClass, origin);
    const call = new TypeConfiguration(joinClass);
    this.joinCalls.set(joinClass, [...(this.joinCalls.get(joinClass) ?? []), call]);
    return call;
  }

  type(entityClass: EntityClass): TypeConfiguration {
    let type = this.types.get(entityClass);
    if (!type) {
      type = new TypeConfiguration(entityClass);
      this.types.set(entityClass, type);
    }
    return type;
  }

  /** Puts a class in the model. Without an origin, the user's call is the one above the caller. */
  entity(entityClass: EntityClass, origin?: Origin): TypeConfiguration {
    const type = this.type(entityClass);
    if (type.settings.get('mapping') !== 'entity') type.settings.claim('mapping', 'entity', origin ?? this.origin(2));
    return type;
  }
}
