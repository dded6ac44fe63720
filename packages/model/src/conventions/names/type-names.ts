import type { ClassShape } from '../../class-shapes/class-shapes';
import type { TypeConfiguration } from '../../configuration/type-configuration';
import { decoratorsOf } from '../../decorators/registry';
import type { ModelDraft } from '../../drafts/model-draft';
import { TypeDraft } from '../../drafts/type-draft';
import { at, type Claim } from '../../precedence/claim';
import { resolve } from '../../precedence/resolver';

/** A draft of a class, under the name that it was given, or else its own. A base's `@Entity` names the base alone. */
export function draftOf(model: ModelDraft, shape: ClassShape, calls: readonly TypeConfiguration[]): TypeDraft {
  const claims = [...decoratorsOf(shape.class), ...calls].flatMap(({ settings }) => settings.claims).filter(isName);
  const claim = resolve(claims, 'name');
  const given = typeof claim?.value === 'string' && /^[^.]+$/.test(claim.value) ? claim.value : undefined;
  if (claim && given === undefined) {
    model.report(
      `The name given to ${shape.name}${at(claim.origin)} must be a string that is not empty and has no dot, as in @Entity('${shape.name}').`,
    );
  }
  const type = new TypeDraft(given ?? shape.name, shape);
  type.settings.absorb({ claims });
  return type;
}

/** Gathers the settings of a type's configurations. Its name is settled already. */
export function absorbConfigurations(type: TypeDraft): void {
  for (const { settings } of type.configurations) {
    type.settings.absorb({ claims: settings.claims.filter((claim) => !isName(claim)) });
  }
}

function isName({ setting }: Claim): boolean {
  return setting === 'name';
}
