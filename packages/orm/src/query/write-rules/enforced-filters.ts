import type { EntityType, ForeignKeyMetadata, Property } from '@keelson/model';
import type { ContextServices } from '../../services/context-services';
import { QueryShape } from '../cache/query-shape';
import { setNode } from '../definition/query-definition';
import { argument, type Node } from '../expressions/nodes';
import { chainOperands } from '../expressions/walks';
import { needsLivePrincipal } from './soft-cascade';

/** What the enforced filters of a type say, for one context at one moment. */
export interface Enforcement {
  /** The members that may have only one value, such as a tenant's key. */
  readonly pinned: ReadonlyMap<Property, unknown>;
  /** Whether they say no more than that, so that a row can be judged without the database. */
  readonly isOnlyPinned: boolean;
  /** Whether a new value in the member could take a row outside. */
  reads(property: Property): boolean;
}

const unenforced: Enforcement = { pinned: new Map(), isOnlyPinned: true, reads: () => false };

export function isEnforced({ queryFilters }: EntityType): boolean {
  return queryFilters.some((filter) => filter.isEnforced);
}

/** The relationships by which a row of the type could point at a row outside an enforced filter, or at a deleted one. */
export function guardedForeignKeys({ foreignKeys }: EntityType): ForeignKeyMetadata[] {
  return foreignKeys.filter((each) => (!each.isOwnership && isEnforced(each.principal)) || needsLivePrincipal(each));
}

export function enforcementOf(services: ContextServices, type: EntityType): Enforcement {
  if (!isEnforced(type)) return unenforced;
  const lambdas = new QueryShape(services, [setNode(type)], 'unenforced').filters.get(type.rootType) ?? [];
  const pinned = new Map<Property, unknown>();
  let isOnlyPinned = true;
  for (const lambda of lambdas) {
    const body = argument(lambda, 1);
    for (const test of body.op === 'and' ? chainOperands(body) : [body]) {
      const pin = pinOf(test, argument(lambda, 0), type);
      if (pin && !pinned.has(pin.property)) pinned.set(pin.property, pin.value);
      else isOnlyPinned = false;
    }
  }
  return { pinned, isOnlyPinned, reads: (property) => lambdas.some((lambda) => reads(lambda, property)) };
}

/** Gives the pinned members of a type. The filters run once in each call to the tracker, not for each entity. */
export function pinnedReader(services: ContextServices): (type: EntityType) => Enforcement['pinned'] {
  const known = new Map<EntityType, Enforcement['pinned']>();
  let knownIn = 0;
  return (type) => {
    const { run } = services.tracker.journal;
    if (run === 0 || run !== knownIn) known.clear();
    knownIn = run;
    const pinned = known.get(type) ?? enforcementOf(services, type).pinned;
    known.set(type, pinned);
    return pinned;
  };
}

function pinOf({ op, args }: Node, row: Node, type: EntityType): { property: Property; value: unknown } | undefined {
  const [member, value] = args;
  if (op !== 'eq' || member?.op !== 'member' || value?.op !== 'value' || value.data === null) return undefined;
  const property = type.properties.find((each) => each === member.data);
  return property && argument(member, 0) === row ? { property, value: value.data } : undefined;
}

function reads(lambda: Node, property: Property): boolean {
  const pending = [lambda];
  for (let node = pending.pop(); node; node = pending.pop()) {
    // SQL of the user's may name any column, and a computed column may be made of any.
    if (node.op === 'fragment') return true;
    if (node.op === 'member') {
      const member = node.data;
      if (member === property || member === property.holder) return true;
      if ('valueGenerated' in member && member.valueGenerated === 'onAddOrUpdate') return true;
      if ('foreignKey' in member && member.foreignKey.properties.includes(property)) return true;
    }
    pending.push(...node.args);
  }
  return false;
}

/** For messages, such as `the query filter 'tenant' of Task`. */
export function describeEnforced({ queryFilters, rootType }: EntityType): string {
  const names = queryFilters.flatMap(({ name, isEnforced }) =>
    isEnforced && name !== undefined ? [`'${name}' `] : [],
  );
  return `the enforced query filter ${names.join('or ')}of ${rootType.name}`;
}
