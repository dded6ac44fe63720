import { ModelError } from '../errors/model-error';

/** What a name is for. */
export type NameKind = 'table' | 'column' | 'jsonProperty' | 'key' | 'foreignKey' | 'index' | 'sequence' | 'enum';

/** The built-in namings. `PascalCase` gives the names that EF Core would. */
export type NamingStyle = 'asWritten' | 'snake_case' | 'PascalCase';

/** Spells a name that a convention made, such as `boatId` or `FK_sails_boats_boatId`. */
export type NamingFunction = (name: string, kind: NameKind) => string;

/** Joins the parts of a name with underscores, and spells it. */
export type Naming = (parts: readonly string[], kind: NameKind) => string;

// These are made of table and column names, which are spelled already.
const CONSTRAINTS: readonly NameKind[] = ['key', 'foreignKey', 'index'];

const STYLES: Record<NamingStyle, Naming> = {
  asWritten: (parts) => parts.join('_'),
  snake_case: (parts) => snakeCase(parts.join('_')),
  PascalCase: (parts, kind) => (CONSTRAINTS.includes(kind) ? parts : parts.map(upperFirst)).join('_'),
};

export function namingFor(naming: NamingStyle | NamingFunction): Naming {
  if (typeof naming !== 'function') {
    if (Object.hasOwn(STYLES, naming)) return STYLES[naming];
    throw new ModelError(
      `There is no naming '${naming}'. Give a function, or one of ${Object.keys(STYLES).join(', ')}.`,
    );
  }
  return (parts, kind) => {
    const name = naming(parts.join('_'), kind);
    if (typeof name === 'string' && name !== '') return name;
    throw new ModelError(`The function given to useNaming returned no name for the ${kind} '${parts.join('_')}'.`);
  };
}

export function upperFirst(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** A class name as a member name. A leading acronym is kept, so that every naming still sees its words. */
export function lowerFirst(name: string): string {
  return /^.\p{Lu}/u.test(name) ? name : name.charAt(0).toLowerCase() + name.slice(1);
}

/** Breaks words where EFCore.NamingConventions does: never after a digit. */
function snakeCase(name: string): string {
  return name
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, '_')
    .replace(/(?<=[\p{L}\p{N}])[^\p{L}\p{N}\p{M}_]+(?=[\p{L}\p{N}])/gu, '_')
    .toLowerCase();
}
