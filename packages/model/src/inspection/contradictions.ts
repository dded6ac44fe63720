import type { MemberDraft } from '../drafts/member-draft';
import type { ModelDraft } from '../drafts/model-draft';
import type { ModelWarning } from '../metadata/model';
import type { EntityClass } from '../metadata/value-type';
import type { Contradiction, DeclaredClass, DeclaredMember } from './declared-member';
import { compareEmptiness } from './emptiness';
import { compareValues, decoratorFor } from './values';

/** Compares the members of unreflected classes with their declared types, most of which are gone at run time. */
export function findContradictions(
  model: ModelDraft,
  classes: ReadonlyMap<EntityClass, DeclaredClass>,
): ModelWarning[] {
  const warnings = new Map<string, ModelWarning>();
  for (const type of model.types) {
    const { shape, base } = type;
    for (const [name, declared] of (shape && classes.get(shape.class)) ?? []) {
      const warn = (code: string, { problem, remedy }: Contradiction): void => {
        const message = `${type.name}.${name} (${declared.place}) is declared as ${declared.text}, but ${problem}. ${remedy}.`;
        // One declaration, in a base or an owned class, may be mapped in many places.
        const key = [declared.place, name, remedy].join();
        if (!warnings.has(key)) warnings.set(key, { code, message });
      };
      const member = type.members.get(name);
      if (member?.shape || member?.settings.winner('field')) {
        for (const contradiction of compare(model, member, declared)) warn('type-contradiction', contradiction);
      } else if (
        declared.isField &&
        !shape?.members.has(name) &&
        !base?.shape?.members.has(name) &&
        !type.findUnmapped(name)
      ) {
        warn('member-not-seen', {
          problem:
            'it is never read or saved, since a field with no initial value and no Keelson decorator does not exist at run time',
          remedy: `Add ${decoratorFor(declared)}, or @NotMapped() to leave it out`,
        });
      }
    }
  }
  return [...warnings.values()];
}

function compare(model: ModelDraft, member: MemberDraft, declared: DeclaredMember): Contradiction[] {
  return [compareEmptiness(model, member, declared), compareValues(model, member, declared)].filter(
    (each) => each !== undefined,
  );
}
