import type { DeleteBehavior, EntityClass } from '@keelson/model';
import type { PlannedClass } from '../plan/plan';

// Fluent calls are kept as data, so that what is tried on a model in memory is exactly what gets printed.

export type Literal = string | number | bigint | boolean | undefined | readonly string[];

export type Argument =
  | Literal
  | { readonly kind: 'class'; readonly class: PlannedClass }
  | { readonly kind: 'sql'; readonly name: string; readonly text: string }
  | { readonly kind: 'options'; readonly entries: readonly (readonly [string, Argument])[] }
  | { readonly kind: 'deleteBehavior'; readonly value: DeleteBehavior }
  | { readonly kind: 'selector'; readonly of: PlannedClass; readonly members: readonly string[] }
  | { readonly kind: 'callback'; readonly parameter: string; readonly chains: readonly Chain[] };

export type Call = readonly [method: string, ...parameters: Argument[]];

/** One statement: each call is made on the result of the one before. */
export type Chain = readonly Call[];

export interface Configuration {
  /** The body of `configureConventions`, after `useTypes`. */
  readonly conventions: readonly Chain[];
  /** The calls on the model, by what they declare, such as `functions`. No list is empty. */
  readonly database: ReadonlyMap<string, readonly Chain[]>;
  /** The calls on each class that needs any. */
  readonly entities: ReadonlyMap<PlannedClass, readonly Chain[]>;
}

export function isLiteral(argument: Argument): argument is Literal {
  return typeof argument !== 'object' || Array.isArray(argument);
}

/** Makes the calls on a builder. Like an arrow function, it gives back the result of a lone statement. */
export function apply(
  builder: object,
  chains: readonly Chain[],
  classOf: (planned: PlannedClass) => EntityClass,
): object | undefined {
  const evaluate = (argument: Argument): unknown => {
    if (isLiteral(argument)) return argument;
    switch (argument.kind) {
      case 'class':
        return classOf(argument.class);
      case 'sql':
        return argument.text;
      case 'options':
        return Object.fromEntries(argument.entries.map(([key, value]) => [key, evaluate(value)]));
      case 'deleteBehavior':
        return argument.value;
      case 'selector':
        return (entity: Record<string, unknown>) => {
          const members = argument.members.map((name) => entity[name]);
          return members.length === 1 ? members[0] : members;
        };
      case 'callback':
        return (inner: object) => apply(inner, argument.chains, classOf);
    }
  };
  const results = chains.map((chain) =>
    chain.reduce<object>(
      (target, [method, ...parameters]) => Reflect.apply(Reflect.get(target, method), target, parameters.map(evaluate)),
      builder,
    ),
  );
  return results.length === 1 ? results[0] : undefined;
}

/** Every call, those within callbacks too. */
export function callsIn(chains: readonly Chain[]): Call[] {
  return chains.flat().flatMap((call) => {
    const [, ...parameters] = call;
    const nested = parameters.flatMap((each) => (!isLiteral(each) && each.kind === 'callback' ? each.chains : []));
    return [call, ...callsIn(nested)];
  });
}
