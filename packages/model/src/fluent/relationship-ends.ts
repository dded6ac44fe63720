import type { ModelConfiguration } from '../configuration/model-configuration';
import type { RelationshipConfiguration, TypeConfiguration } from '../configuration/type-configuration';
import type { Many } from '../member-types/aliases';
import { Settings } from '../precedence/settings';
import { type MemberName, type MemberSelector, selectMember } from './member-selector';
import { OneToManyBuilder, OneToOneBuilder } from './relationship-builders';

export type Reference<T> = T | null | undefined;
export type Collection<T> = Many<T> | null | undefined;
/** The class at the other end of a navigation. */
export type Related<Value> = (NonNullable<Value> extends Many<infer T> ? T : NonNullable<Value>) & object;

/** What `hasOne` or `hasMany` said, before the other end is known. */
export interface RelationshipStart
  extends Pick<RelationshipConfiguration, 'navigation' | 'target' | 'hasMany' | 'origin'> {
  readonly model: ModelConfiguration;
  readonly type: TypeConfiguration;
}

/** Records a relationship once both of its ends are known. */
export function completeRelationship(
  start: RelationshipStart,
  selector: unknown,
  withMany: boolean,
): RelationshipConfiguration {
  const { navigation, target, hasMany, origin } = start;
  const inverse = selector === undefined ? undefined : selectMember(selector, origin);
  const relationship = { navigation, target, hasMany, inverse, withMany, origin, settings: new Settings<never>() };
  start.type.relationships.push(relationship);
  return relationship;
}

/** The result of `hasOne`, which waits for the other end. */
export class ReferenceNavigationBuilder<T extends object, R extends object> {
  private readonly start: RelationshipStart;

  /** @internal */
  constructor(start: RelationshipStart) {
    this.start = start;
  }

  /** Makes it many-to-one, with the collection that points back, if there is one. */
  withMany(navigation?: MemberSelector<R, Collection<T>> | MemberName<R>): OneToManyBuilder<R, T> {
    return new OneToManyBuilder(this.start.model, completeRelationship(this.start, navigation, true));
  }

  /** Makes it one-to-one, with the reference that points back, if there is one. */
  withOne(navigation?: MemberSelector<R, Reference<T>> | MemberName<R>): OneToOneBuilder<T, R> {
    return new OneToOneBuilder(this.start.model, completeRelationship(this.start, navigation, false));
  }
}
