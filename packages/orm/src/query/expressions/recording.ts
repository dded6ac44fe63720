import { BoundedCache } from '../../caching/bounded-cache';
import { QueryError } from '../errors/query-error';
import { operatorAdvice } from './expression-object';
import type { ExpressionShape } from './expression-shape';
import { argument, createNode, describe, type Node, noArguments, withNodeBudget } from './nodes';
import { shapeAsResult } from './value-families';
import { wrap } from './wrap';

/** The expressions that the running callback, and those inside it, have been handed. */
interface Run {
  readonly handed: Node[];
  /** In a trial, the position of the one that is replaced by something falsy. */
  readonly withheld: number;
  /** The position of the latest collection with many steps. */
  longAt?: number;
}

let current: Run | undefined;
let innermost: Node | undefined;

/** The variable of the callback that is running, if one is. */
export function currentVariable(): Node | undefined {
  return innermost;
}

/** Hands a callback the expression for a node, and remembers it, so that dropping it is noticed. */
export function emit(node: Node): unknown {
  if (current && node.op === 'sequence' && node.args.length > trialCount) forgetShorter(current, node);
  if (current && current.handed.push(node) - 1 === current.withheld) return isAccess(node) ? undefined : Number.NaN;
  return wrap(node);
}

/** Runs part of a callback. If that throws, `retry` runs as though it had been handed nothing. */
export function recordOrRetry(attempt: () => unknown, retry: (error: unknown) => unknown): unknown {
  const count = current?.handed.length ?? 0;
  try {
    return attempt();
  } catch (error) {
    current?.handed.splice(count);
    return retry(error);
  }
}

/** Each step on a collection copies the list of those before it, so keeping every copy would take quadratic memory. */
function forgetShorter(run: Run, longer: Node): void {
  if (run.longAt !== undefined && run.handed[run.longAt]?.isUsed) run.handed[run.longAt] = argument(longer, 0);
  run.longAt = run.handed.length;
}

function isAccess(node: Node): boolean {
  return node.op === 'member' || node.op === 'field' || node.op === 'key';
}

export interface LambdaOptions {
  /** Turns what the callback returned into a node. */
  readonly toBody: (result: unknown, operator: string) => Node;
  /** Lets the callback read members that it does not use, as a table of sort keys does. */
  readonly mayPickMember?: boolean;
  /** In a join, what the callback's second parameter stands for. */
  readonly second?: ExpressionShape;
}

/** Runs a user's callback on an expression for `element`, and gives a `lambda` node of the variable and the body. */
export function recordLambda(
  operator: string,
  element: ExpressionShape,
  callback: unknown,
  options: LambdaOptions,
  context?: object,
): Node {
  if (typeof callback !== 'function') {
    const given = callback === undefined || callback === null ? callback : `a ${typeof callback}`;
    throw new QueryError('invalidValue', `${operator}() takes a callback, but was given ${given}.`);
  }
  const record = (): Node => {
    const variable = createNode('variable', noArguments, element);
    const second = options.second && createNode('variable', noArguments, options.second);
    const outer = innermost;
    innermost = variable;
    try {
      const body = options.toBody(callback(wrap(variable), second ? wrap(second) : context), operator);
      return createNode('lambda', second ? [variable, body, second] : [variable, body], shapeAsResult(body));
    } finally {
      innermost = outer;
    }
  };
  if (current) return record();

  const run: Run = { handed: [], withheld: -1 };
  const lambda = within(run, record);
  const unused = run.handed.findLast((node) => !node.isUsed && !(options.mayPickMember && isAccess(node)));
  if (unused) throw misuse(`${describe(unused)} is in a callback of ${operator}(), but not in what it returns`);
  // The text is only a name for the callback, which is a new closure each time. It is never read.
  const name = run.handed.length + Function.prototype.toString.call(callback);
  if (!tried.get(name)) {
    refuseShortCircuits(run.handed, lambda, record, operator);
    tried.set(name, true);
  }
  return lambda;
}

function within(run: Run, record: () => Node): Node {
  current = run;
  try {
    return withNodeBudget(record);
  } finally {
    current = undefined;
  }
}

const tried = new BoundedCache<true>(5000);
const trialCount = 64;

/**
 * In `a || b` and `a ?? b`, JavaScript never evaluates `b`, so nothing is left unused. Such a callback shows itself
 * when `a` is falsy: it goes on to `b`, where an honest one fails. Each callback is put to these trials once.
 */
function refuseShortCircuits(handed: readonly Node[], lambda: Node, record: () => Node, operator: string): void {
  const picksMember = handed.some((node) => !node.isUsed);
  for (const [withheld, node] of handed.slice(0, trialCount).entries()) {
    if (picksMember && isAccess(node)) continue;
    const trial: Run = { handed: [], withheld };
    let size: number;
    try {
      size = within(trial, record).size;
    } catch {
      continue;
    }
    // `all ? all.or(next) : next` and `list.filter(Boolean)` also survive, but put nothing new in its place.
    const isReplaced = isAccess(node) ? size > lambda.size - node.size : trial.handed.length > handed.length;
    if (isReplaced && trial.handed.length > withheld) {
      throw misuse(`A callback of ${operator}() tests ${describe(node)} with ||, ?? or if`);
    }
  }
}

function misuse(what: string): QueryError {
  return new QueryError('misusedExpression', `${what}. ${operatorAdvice}`);
}
