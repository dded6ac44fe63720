import type { OperationOptions } from '@keelson/postgres';
import { TrackingError } from '../errors/tracking-error';
import { checkOptions } from '../query/execution/options';
import type { Navigation } from '../query/expressions/nodes';
import { loadNavigation } from '../query/loading';
import type { ContextServices } from '../services/context-services';
import { asObject, entityFrom } from '../tracking/detection/new-entries';
import { detectChangesOf } from '../tracking/detection/reconcile';
import { InspectedEntity } from './inspected-entity';

/** Fills one navigation of each entity, tracked or not. */
export async function loadAll(
  services: ContextServices,
  entities: Iterable<object>,
  selector: string | ((entity: never) => unknown),
  options: OperationOptions | undefined,
): Promise<void> {
  checkOptions('load', options);
  if (typeof entities !== 'object' || entities === null || !(Symbol.iterator in entities)) {
    throw new TrackingError('load() takes an array or other iterable of entities. Put a single one in brackets.');
  }
  const navigations = new Map<object, Navigation>();
  // All are checked before any is loaded.
  const loads = Array.from(new Set(entities), (given) => {
    const entity = asObject(given, undefined, 'load()');
    const entry = services.tracker.entryOf(entity);
    const type = entry?.layout.type ?? entityFrom(services.model, entity, undefined, 'load()').type;
    if (entry) detectChangesOf(entry);
    const members = [...type.navigations, ...type.skipNavigations];
    const navigation =
      navigations.get(type) ?? new InspectedEntity(services, entity, type).pick(members, 'navigation', selector);
    navigations.set(type, navigation);
    return { entity, navigation };
  });
  const outcomes = await Promise.allSettled(
    loads.map(({ entity, navigation }) => loadNavigation(services, entity, navigation, options)),
  );
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}
