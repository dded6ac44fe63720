import { didYouMean, KeelsonError } from '@keelson/model';
import { DbContext } from '@keelson/orm';
import { relativePath } from '../source';
import { UsageError } from '../usage-error';
import type { ContextReference } from './context-reference';

type ContextClass = new (options: { connection?: string }) => DbContext;

const FACTORY_REMEDY = 'add createContext: (options) => new YourContext(options, ...) to keelson.config.ts';

/** Makes an instance of the context class that a module exports. */
export function instantiateContext(
  exports: Record<string, unknown>,
  reference: ContextReference,
  options: { connection?: string },
): DbContext {
  const [name, Context] = pickContextClass(exports, reference);
  if (Context.length > 1) {
    throw new UsageError(
      `The constructor of ${name} takes more than the options. To supply the rest, ${FACTORY_REMEDY}.`,
    );
  }
  try {
    return new Context(options);
  } catch (error) {
    if (error instanceof KeelsonError) throw error;
    throw new UsageError(`new ${name}(options) failed with ${error}. If it needs other arguments, ${FACTORY_REMEDY}.`, {
      cause: error,
    });
  }
}

/** Refuses what a config's `createContext` gave, unless it is a context. */
export function requireContext(made: unknown): DbContext {
  if (made instanceof DbContext) return made;
  throw new UsageError('createContext in the config must return an instance of a class that extends DbContext.');
}

function pickContextClass(
  exports: Record<string, unknown>,
  { file, exportName }: ContextReference,
): [string, ContextClass] {
  const shown = relativePath('.', file);
  const contexts = Object.entries(exports).filter(
    (entry): entry is [string, ContextClass] =>
      typeof entry[1] === 'function' && entry[1].prototype instanceof DbContext,
  );
  if (exportName !== undefined) {
    const named = contexts.find(([name, { name: className }]) => name === exportName || className === exportName);
    if (named) return named;
    const hint = didYouMean(
      exportName,
      contexts.map(([name]) => name),
    );
    throw new UsageError(`${shown} exports no context named ${exportName}.${hint}`);
  }
  // A base class that is exported beside its subclass is not the one that is meant.
  const leaves = contexts.filter(([, base]) => !contexts.some(([, other]) => other.prototype instanceof base));
  const distinct = new Map(leaves.map(([name, context]) => [context, name === 'default' ? context.name : name]));
  const [first, ...others] = distinct;
  if (!first) throw new UsageError(`${shown} exports no class that extends DbContext.`);
  if (others.length > 0) {
    const names = [...distinct.values()].join(', ');
    throw new UsageError(`${shown} exports several contexts: ${names}. Pick one, as in --context ${shown}#${first[1]}`);
  }
  return [first[1], first[0]];
}
