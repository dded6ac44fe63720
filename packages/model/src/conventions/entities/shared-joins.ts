import { decoratorsOf } from '../../decorators/registry';
import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { absorbConfigurations, draftOf } from '../names/type-names';

/** Notes the classes that were found to join several relationships. True when the draft must be made again. */
export function noteSharedJoins({ joinUses, configuration: { sharedJoins } }: ModelDraft): boolean {
  let isNews = false;
  for (const [joinClass, uses] of joinUses) {
    if (uses.length < 2 || uses.flat().length === sharedJoins.get(joinClass)?.flat().length) continue;
    sharedJoins.set(joinClass, uses);
    isNews = true;
  }
  return isNews;
}

/** A class that joins several relationships is no entity by itself. It gives one type for each of them. */
export function separateSharedJoins(model: ModelDraft): TypeDraft[] {
  const { configuration } = model;
  return [...configuration.sharedJoins].flatMap(([joinClass, uses]) => {
    if (!model.entities.delete(joinClass)) return [];
    const shape = model.shapes.of(joinClass);
    return uses.map((calls) => {
      const fluent = [...configuration.callsFor(joinClass), ...calls];
      const type = draftOf(model, shape, fluent);
      type.joinCalls = calls;
      type.configurations.push(...shape.chain.flatMap(decoratorsOf), ...fluent);
      absorbConfigurations(type);
      return type;
    });
  });
}
