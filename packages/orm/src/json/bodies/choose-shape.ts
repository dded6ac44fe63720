import { type Fields, isAbsent } from '../../mapping/member-access';
import type { BodyIssues } from './body-issues';
import type { BodyShape, BodyShapes } from './body-shape';
import type { Draft } from './draft';
import { ownValue } from './read-keys';

/** The class of an object: that of its row, the one that its discriminator names, or else the declared one. */
export function chooseShape(
  shapes: BodyShapes,
  body: Fields,
  { path, stored, isNew }: Pick<Draft, 'path' | 'stored'> & { readonly isNew: boolean },
  issues: BodyIssues,
): BodyShape {
  const [declared] = shapes;
  const { discriminator, isAbstract } = declared.type ?? {};
  if (shapes.length === 1 && !discriminator) return declared;

  const field = discriminator && declared.fields.get(discriminator.name);
  const name = field?.kind === 'value' ? field.member.name : undefined;
  const value = name === undefined ? undefined : ownValue(body, name);
  const named = shapes.find(
    ({ type }) => !type?.isAbstract && String(type?.discriminatorValue) === primitiveText(value),
  );
  const actual = shapes.find(({ construction }) => construction.class === stored?.constructor);
  const fail = (rule: string, message: string): undefined =>
    issues.add(declared.name, name === undefined ? path : [...path, name], rule, message);

  if (!isAbsent(value) && (!named || (actual && actual !== named))) {
    const values = shapes.flatMap(({ type }) => (type?.isAbstract ? [] : [`"${type?.discriminatorValue}"`]));
    fail('value', `${discriminator?.displayName} ${named ? 'cannot change' : `must be one of ${values.join(', ')}`}.`);
  } else if (isNew && isAbstract && !named) {
    const remedy = name === undefined ? 'Add it through the set of its own class' : `Give its ${name}`;
    fail('required', `${declared.name} is abstract, and the body does not say which class the new one has. ${remedy}.`);
  }
  // Where the row has not been read, its class may be any that has the members.
  const fitting = (): BodyShape | undefined =>
    isNew ? undefined : shapes.find(({ fields }) => Object.keys(body).every((each) => fields.has(each)));
  return actual ?? named ?? fitting() ?? declared;
}

function primitiveText(value: unknown): string | undefined {
  return typeof value === 'object' || value === undefined ? undefined : String(value);
}
