import type { TypeConfiguration } from '../../configuration/type-configuration';
import { decoratorsOf } from '../../decorators/registry';
import { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { TypeDraft } from '../../drafts/type-draft';
import type { EntityClass } from '../../metadata/value-type';
import { compareNames } from '../../naming/identifiers';
import { at } from '../../precedence/claim';
import { classifyMember, mappingOfClass } from '../members/member-role';
import { absorbConfigurations, draftOf } from '../names/type-names';
import { separateSharedJoins } from './shared-joins';

/** Finds the entities: the classes of sets and fluent calls, and all that their navigations reach. */
export function discoverEntities(model: ModelDraft): void {
  const { setNames, types } = model.configuration;
  for (const entityClass of new Set([...setNames.keys(), ...types.keys()])) {
    const mapping = mappingOfClass(model, entityClass);
    const set = setNames.get(entityClass)?.[0];
    if (mapping?.value === 'entity' || (set !== undefined && !mapping)) add(model, entityClass);
    else if (set !== undefined && mapping?.value === 'owned') {
      model.report(
        `The set '${set}' holds ${model.shapes.nameOf(entityClass)}, which is owned${at(mapping.origin)}. Remove the set, and reach the values through their owner.`,
      );
    }
  }
  // A map's iterator also visits what is added on the way.
  for (const type of model.entities.values()) {
    const fluent = type.shape?.chain.flatMap((link) => model.configuration.callsFor(link)) ?? [];
    follow(model, type, fluent, []);
    for (const calls of (type.shape && model.configuration.sharedJoins.get(type.shape.class)) ?? []) {
      follow(model, type, [...fluent, ...calls], []);
    }
  }
  const joins = separateSharedJoins(model);

  const entities = [...model.entities.values()].sort((a, b) => compareNames(a.name, b.name));
  for (const type of entities) linkToBase(model, type);
  for (const type of entities) if (!type.base) model.types.push(...type.family());
  model.types.push(...joins);
}

function add(model: ModelDraft, entityClass: EntityClass, reachedBy?: string): void {
  if (model.entities.has(entityClass)) return;
  const type = draftOf(model, model.shapes.of(entityClass), model.configuration.callsFor(entityClass));
  type.reachedBy = reachedBy;
  model.entities.set(entityClass, type);
}

/** Looks only for where members lead. They are mapped later, once it is known which class each belongs to. */
function follow(
  model: ModelDraft,
  type: TypeDraft,
  fluent: readonly TypeConfiguration[],
  owners: readonly EntityClass[],
): void {
  if (!type.shape) return;
  const configurations = [...type.shape.decorators, ...fluent];
  const names = new Set(configurations.flatMap(({ members }) => [...members.keys()]));
  type.shape.members.forEach((shape, name) => {
    if (shape.class) names.add(name);
  });

  for (const name of names) {
    const shape = type.shape.members.get(name);
    if (shape?.kind) continue;
    const isFound = shape?.class && model.entities.has(shape.class);
    if (isFound && !configurations.some(({ members }) => members.get(name)?.settings.winner('target'))) continue;
    const member = new MemberDraft(type, name, shape);
    classifyMember(model, member, configurations);
    const { role, targetClass } = member;
    if (!targetClass || owners.includes(targetClass)) continue;
    if (role === 'navigation') add(model, targetClass, member.displayName);
    else if (role === 'owned') {
      const shape = model.shapes.of(targetClass);
      follow(model, new TypeDraft(shape.name, shape), member.ownedConfigurations, [...owners, type.shape.class]);
    }
  }
}

/** The base is the nearest mapped ancestor. Unmapped ones between only lend their members and decorators. */
function linkToBase(model: ModelDraft, type: TypeDraft): void {
  if (!type.shape) return;
  const { chain } = type.shape;
  const fluent = model.configuration.callsFor(type.shape.class);
  const ancestors = chain.slice(0, -1);
  const claim = fluent.map(({ settings }) => settings.winner('baseType')).findLast(Boolean);
  const baseClass = claim ? claim.value : ancestors.findLast((ancestor) => model.entities.has(ancestor));
  if (baseClass && !ancestors.includes(baseClass)) {
    model.report(
      `hasBaseType${at(claim?.origin)} names ${model.shapes.nameOf(baseClass)}, which ${type.name} does not extend. Name one of its base classes, or null.`,
    );
  } else if (baseClass) {
    type.base = model.entities.get(baseClass);
    type.base?.derived.push(type);
  }

  const own = chain.slice(type.base && baseClass ? chain.indexOf(baseClass) + 1 : 0);
  type.configurations.push(...own.flatMap(decoratorsOf), ...fluent);
  absorbConfigurations(type);
  if (type.base?.shape) type.settings.suggest('baseType', type.base.shape.class, 'the nearest mapped base class');
}
