import type { ModelDraft } from '../../drafts/model-draft';
import type { RelationshipDraft } from '../../drafts/relationship-draft';
import { startsWith, type TypeDraft } from '../../drafts/type-draft';
import { addIndex, findIndex } from './declared-indexes';

/** A foreign key gets an index, unless a key or another index starts with its columns. A one-to-one's is unique. */
export function indexForeignKeys(model: ModelDraft): void {
  for (const type of model.types) {
    // The indexes that can stand in for others come first.
    const relationships = type.foreignKeys.toSorted(
      (a, b) => b.members.length - a.members.length || Number(b.isUnique) - Number(a.isUnique),
    );
    for (const relationship of relationships) {
      if (isCovered(type, relationship)) continue;
      const { members, isUnique, displayName } = relationship;
      const index = findIndex(type, members, undefined) ?? addIndex(type, members, undefined);
      index.settings.suggest('unique', isUnique, `it serves the foreign key from ${displayName}`);
    }
  }
}

function isCovered(type: TypeDraft, { members, isUnique }: RelationshipDraft): boolean {
  const covers = (other: typeof members, isOtherUnique: boolean): boolean =>
    startsWith(other, members) && (!isUnique || (isOtherUnique && other.length === members.length));
  return (
    type.root.keys.some((key) => covers(key.members, true)) ||
    type
      .lineage()
      .some(({ indexes }) => indexes.some((index) => covers(index.members, index.settings.get('unique') === true)))
  );
}
