import type { Construction } from '@keelson/model';
import { ValueError } from '../errors/usage-errors';

/**
 * Runs a class's constructor, so that field initialisers and `#private` members exist. Each parameter that takes a
 * mapped member gets `valueOf` that member. Writing the other members is left to the caller.
 */
export function instantiate(construction: Construction, valueOfMember: (memberName: string) => unknown): object {
  const { parameters } = construction;
  const Class = construction.class as unknown as new (...values: unknown[]) => object;
  const values = parameters?.length
    ? parameters.map((name) => (name === undefined ? undefined : valueOfMember(name)))
    : undefined;
  try {
    return values ? new Class(...values) : new Class();
  } catch (cause) {
    const remedy = parameters
      ? 'It must accept whatever is stored, and undefined for each parameter that is not named after a mapped member.'
      : 'Keelson does not know its parameters, so it passed none. Run `keelson reflect`, which records them, ' +
        'or let the constructor work without arguments.';
    throw new ValueError(`The constructor of ${Class.name} threw while a row was being read. ${remedy}`, { cause });
  }
}
