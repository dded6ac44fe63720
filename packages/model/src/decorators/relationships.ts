import type { DeleteBehavior } from '../metadata/keys';
import type { EntityClass } from '../metadata/value-type';
import type { MemberDecorator, NameList, RelationshipDecorator } from './decorator-types';
import { defineDecorator } from './define-decorator';

/** Gives the class of a reference, `() => Boat`, or of a collection, `() => [Sail]`. Owned values take it too. */
export function Navigation(target: () => EntityClass | readonly [EntityClass]): MemberDecorator {
  return defineDecorator('Navigation', { onMember: { target } });
}

/** On a navigation, names the members of its foreign key. On a key member, names its navigation. */
export function ForeignKey<Names extends NameList>(...names: Names): RelationshipDecorator<Names[number], true> {
  return defineDecorator('ForeignKey', { onMember: { foreignKey: names } });
}

/** Names the navigation at the other end of the relationship. */
export function InverseProperty<Name extends string>(inverse: Name): RelationshipDecorator<Name, false> {
  return defineDecorator('InverseProperty', { onMember: { inverse } });
}

/** On a navigation, says what happens to dependents when their principal is deleted. */
export function OnDelete(behavior: DeleteBehavior): MemberDecorator {
  return defineDecorator('OnDelete', { onMember: { onDelete: behavior } });
}
