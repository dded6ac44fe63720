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

/** Everything that a context has said about its model. The model is a pure function of this and the classes. */
export class ModelConfiguration {
  readonly settings = new Settings<ModelSettings>();
  readonly types = new Map<EntityClass, TypeConfiguration>();
  readonly setNames = new Map<EntityClass, string[]>();
  readonly sequences: SequenceConfiguration[] = [];
  readonly enums: PostgresEnum[] = [];
  readonly extensions = new Set<string>();

  readonly reflectedTypes: ReflectedTypes[] = [];
  readonly typeDefaults: TypeDefaults[] = [];
  readonly removedConventions = new Set<ConventionName>();
  readonly addedConventions: AddedConvention[] = [];
  naming: Naming | undefined;

  /** Who is calling the builders now: conventions use the same ones as `onModelCreating`. */
  author: Pick<Origin, 'source' | 'reason'> = { source: 'fluent' };
  private calls = 0;

  /** The origin of the user's call, which is `depth` calls above the caller. */
  origin(depth = 1): Origin {
    const { source, reason } = this.author;
    return { source, reason, order: ++this.calls, site: captureCallSite(depth + 1) };
  }

  type(entityClass: EntityClass): TypeConfiguration {
    let type = this.types.get(entityClass);
    if (!type) {
      type = new TypeConfiguration();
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
