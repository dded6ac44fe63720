import type { EntityRule } from '../configuration/model-configuration';
import type { TypeConfiguration } from '../configuration/type-configuration';
import type { ModelDraft } from '../drafts/model-draft';
import type { TypeDraft } from '../drafts/type-draft';
import { ModelError } from '../errors/model-error';
import { configurationOf, viewEntity } from './user-conventions';

const ROOT_SETTINGS = ['primaryKey', 'discriminator', 'mappingStrategy'];

/** Runs `model.entities` for the entities that each call has not met yet. True when the draft must be made again. */
export function applyEntityRules(draft: ModelDraft): boolean {
  const { configuration } = draft;
  let hasRun = false;
  for (const rule of configuration.entityRules) {
    for (const type of draft.types) {
      const { shape, owner } = type;
      if (!shape || owner || (rule.base && !shape.chain.includes(rule.base))) continue;
      const calls = configurationOf(configuration, type);
      if (rule.done.has(calls)) continue;
      configuration.author = rule.author;
      const view = viewEntity(configuration, type, shape.class);
      const before = new Set(declarationsOf(calls).flatMap(({ list }) => list));
      const result = rule.configure(view.builder as never, view as never);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then === 'function') {
        throw new ModelError(
          'The function given to model.entities is async, so its later calls would be lost. Load what it needs beforehand.',
        );
      }
      rule.done.set(calls, dropInherited(calls, before, saidOfBases(draft, rule, type)));
      hasRun = true;
    }
  }
  return hasRun;
}

function saidOfBases({ configuration }: ModelDraft, rule: EntityRule, { base }: TypeDraft): string[] {
  return base?.lineage().flatMap((link) => rule.done.get(configurationOf(configuration, link)) ?? []) ?? [];
}

/**
 * A rule runs for a mapped base and for its subclasses alike. Filters, keys, checks and relationships are inherited,
 * so a subclass drops those that the rule has given to a base already. Gives the ones that it keeps.
 */
function dropInherited(calls: TypeConfiguration, before: ReadonlySet<object>, inherited: string[]): string[] {
  const kept: string[] = [];
  for (const { list, identify } of declarationsOf(calls)) {
    for (const declaration of list.filter((each) => !before.has(each))) {
      const identity = identify(declaration as never);
      if (identity === undefined) continue;
      const index = inherited.indexOf(identity);
      if (index < 0) kept.push(identity);
      else {
        inherited.splice(index, 1);
        list.splice(list.indexOf(declaration), 1);
      }
    }
  }
  return kept;
}

interface Declarations {
  readonly list: object[];
  readonly identify: (declaration: never) => string | undefined;
}

function declarationsOf({
  filters,
  checks,
  alternateKeys,
  relationships,
  settings,
}: TypeConfiguration): Declarations[] {
  const of = <T extends object>(list: T[], identify: (declaration: T) => string | undefined): Declarations => ({
    list,
    identify,
  });
  return [
    of(filters, ({ name }) => `filter ${name}`),
    of(checks, ({ sql }) => `check ${sql}`),
    of(alternateKeys, ({ members }) => `key ${members}`),
    of(relationships, ({ navigation, target }) => `relationship ${navigation ?? target?.name}`),
    of(settings.claims, ({ setting, value }) => (ROOT_SETTINGS.includes(setting) ? `${setting} ${value}` : undefined)),
  ];
}
