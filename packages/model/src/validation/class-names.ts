import type { ModelDraft } from '../drafts/model-draft';
import type { TypeDraft } from '../drafts/type-draft';
import type { ModelWarning } from '../metadata/model';

// What minifiers make (`e`, `Ae`, `t$1`), and what bundlers make of a clash (`_Boat`, `Boat$1`, `boat_Boat`, `default_1`).
const MANGLED = /^[\w$]{0,2}$|^[a-z]\w\w$|\$|^_|^[a-z]\w*_[A-Z]|^(default|class)(_\d+)?$/;

/** Whether the name is the one that the running class has, which a bundler is free to change. */
function hasRunningName({ shape, settings }: TypeDraft): boolean {
  return shape !== undefined && !shape.isReflected && !settings.winner('name');
}

/** For each class whose running name reaches the schema, what comes from that name. */
export function namesFromClasses(model: ModelDraft): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const { type, describe } of model.nameUses) {
    const use = hasRunningName(type) ? describe() : undefined;
    if (use !== undefined) names.set(type.name, [...new Set([...(names.get(type.name) ?? []), use])]);
  }
  return names;
}

/** Warns where a name in the schema comes from a class that a bundler seems to have renamed. */
export function mangledNameWarning(model: ModelDraft): ModelWarning | undefined {
  const suspects = model.types.filter((type) => hasRunningName(type) && MANGLED.test(type.name));
  if (suspects.length === 0) return undefined;
  const names = namesFromClasses(model);
  // A renamed class can also lose the key that is named after it, and then no name in the schema shows the cause.
  const affected = suspects.filter(
    (type) => names.has(type.name) || (!type.root.primaryKey && model.problems.length > 0),
  );
  if (affected.length === 0) return undefined;
  const list = [
    ...new Set(affected.map(({ name }) => `'${name}' decides ${names.get(name)?.join(', ') ?? 'its key'}`)),
  ];
  return {
    code: 'class-name-mangled',
    message: `A bundler seems to have renamed classes, and the schema follows their names: ${list.join('; ')}. Give each its name with @Entity('Name') or hasName, or use \`keelson reflect\`.`,
  };
}
