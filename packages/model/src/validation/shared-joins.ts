import type { ModelDraft } from '../drafts/model-draft';

/** A class that joins several relationships has a table for each, so nothing else may name it by its class alone. */
export function checkSharedJoins(model: ModelDraft): void {
  for (const joinClass of model.configuration.sharedJoins.keys()) {
    const name = model.shapes.nameOf(joinClass);
    const joins = model.types.filter(({ shape, joinCalls }) => joinCalls && shape?.class === joinClass);
    const links = joins.map(({ joinedNavigations }) => joinedNavigations);
    const start = `${name} joins both ${links.join(' and ')}`;
    const apart = `Give each its own class, which may extend an unmapped ${name}.`;
    if (joins.some(({ joinCalls }) => !joinCalls?.some(({ settings }) => settings.winner('table')))) {
      model.report(
        `${start}, so a row could not say which link it is. Give each its own table, with usingEntity(${name}, (join) => join.toTable('…')).`,
      );
    }
    const set = model.configuration.setNames.get(joinClass)?.[0];
    if (set !== undefined)
      model.report(
        `${start}, so the set '${set}' could not say which table it reads. Name the table, as in this.set(${name}, '${joins[0]?.table?.name}').`,
      );
    for (const type of model.types) {
      const navigation = [...type.members.values()].find((member) => member.targetClass === joinClass);
      const isTarget = type.configurations.some(({ relationships }) =>
        relationships.some(({ target }) => target === joinClass),
      );
      const isRelative =
        type.shape &&
        !type.joinCalls &&
        !type.owner &&
        (type.shape.chain.includes(joinClass) || model.shapes.of(joinClass).chain.includes(type.shape.class));
      if (isRelative) model.report(`${start}, so it cannot be in a hierarchy with ${type.name}. ${apart}`);
      else if (navigation || isTarget) {
        model.report(
          `${start}, so ${navigation?.displayName ?? type.name} could not say which table it leads to. ${apart}`,
        );
      }
    }
  }
}
