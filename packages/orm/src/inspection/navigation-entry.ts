import type { NavigationMetadata, SkipNavigation } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import { checkOptions } from '../query/execution/options';
import { loadNavigation, navigationQuery } from '../query/loading';
import type { Query } from '../query/query';
import { detectChangesOf } from '../tracking/detection/reconcile';
import { finishLoad } from '../tracking/loading/loaded-navigations';
import type { InspectedEntity } from './inspected-entity';

/** One reference or collection of one entity, to load when it is needed. */
export class NavigationEntry<Target extends object = object> {
  readonly #inspected: InspectedEntity;
  readonly #navigation: NavigationMetadata | SkipNavigation;

  /** @internal */
  constructor(inspected: InspectedEntity, navigation: NavigationMetadata | SkipNavigation) {
    this.#inspected = inspected;
    this.#navigation = navigation;
  }

  /** The navigation in the model. */
  get metadata(): NavigationMetadata | SkipNavigation {
    return this.#navigation;
  }

  /** Whether it is known to hold all that is stored. */
  get isLoaded(): boolean {
    const { entry } = this.#inspected;
    const navigation = this.metadata;
    if (entry === undefined) return false;
    if (navigation.memberKind === 'navigation' && navigation.isOnDependent) {
      if (entry.principalBy(navigation.foreignKey) !== undefined) return true;
    }
    return entry.isLoaded(navigation);
  }

  /** Reads the related entities into the navigation. Those that are already tracked keep their values. */
  async load(options?: OperationOptions): Promise<void> {
    checkOptions('load', options);
    const { services, entity } = this.#inspected;
    const entry = this.#inspected.require(`Loading ${this.metadata.displayName}`);
    detectChangesOf(entry);
    if (this.#awaitsKey())
      finishLoad(services.tracker, entity, { navigation: this.metadata, isWhole: true }, undefined);
    else await loadNavigation(services, entity, this.metadata, options);
  }

  /** A query for the related entities, to count or filter them without loading all. */
  query(): Query<Target> {
    return navigationQuery<Target>(this.#inspected.services, this.#inspected.entity, this.metadata);
  }

  /** Nothing stored can point at a key that has yet to be generated. */
  #awaitsKey(): boolean {
    const { entry } = this.#inspected;
    const navigation = this.metadata;
    if (entry === undefined || (navigation.memberKind === 'navigation' && navigation.isOnDependent)) return false;
    return entry.awaitsKey(entry.layout.keySlot(navigation.foreignKey.principalKey));
  }
}
