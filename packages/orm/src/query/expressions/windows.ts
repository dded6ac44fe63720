import type { WindowFunctions, WindowOptions } from '@keelson/model';
import { QueryError } from '../errors/query-error';
import { nodeOf } from './expression-object';
import { scalarShape } from './expression-shape';
import { createNode, type Node } from './nodes';
import { isPlainObject, undefinedValue } from './operands';
import type { Aggregate, Ranking } from './operator-names';
import { currentVariable, emit } from './recording';
import { countNode } from './steps';

/**
 * Computes a value from the rows around each row: all that the query has at this point, or those of its partition.
 *
 * @example db.sails.select((s) => ({ id: s.id, place: over({ partitionBy: s.boatId, orderByDescending: s.area }).rank() }))
 */
export function over(options: WindowOptions = {}): WindowFunctions {
  const variable = currentVariable();
  if (!variable) throw new QueryError('misusedExpression', 'over() works only inside the callback of a query.');
  if (!isPlainObject(options)) throw unknownOption();
  const [partition, order, isDescending]: [Node[], Node[], boolean[]] = [[], [], []];
  for (const [name, given] of Object.entries(options)) {
    if (!['partitionBy', 'orderBy', 'orderByDescending'].includes(name)) throw unknownOption();
    for (const key of Array.isArray(given) ? given : [given]) {
      (name === 'partitionBy' ? partition : order).push(expression(key, `The ${name} of over()`));
      if (name !== 'partitionBy') isDescending.push(name === 'orderByDescending');
    }
  }
  const call = (name: Aggregate | Ranking, ...operands: Node[]): never => {
    const data = { name, operandCount: operands.length, partitionCount: partition.length, isDescending };
    const args = [variable, ...operands, ...partition, ...order];
    return emit(createNode('window', args, scalarShape, data, JSON.stringify(data))) as never;
  };
  const ofValue = (name: Aggregate) => (value: unknown) => call(name, expression(value, `over().${name}()`));
  const ofNeighbour =
    (name: 'lag' | 'lead') =>
    (value: unknown, rows = 1) =>
      call(name, expression(value, `over().${name}()`), countNode(rows, `The distance of ${name}()`));
  return {
    rowNumber: () => call('rowNumber'),
    rank: () => call('rank'),
    denseRank: () => call('denseRank'),
    lag: ofNeighbour('lag'),
    lead: ofNeighbour('lead'),
    count: () => call('count'),
    sum: ofValue('sum'),
    average: ofValue('average'),
    min: ofValue('min'),
    max: ofValue('max'),
  };
}

function expression(value: unknown, place: string): Node {
  if (value === undefined) throw undefinedValue(place);
  const node = nodeOf(value);
  if (node) return node;
  throw new QueryError('invalidValue', `${place} takes an expression such as e.price, not a callback or a name.`);
}

function unknownOption(): QueryError {
  return new QueryError('invalidValue', 'over() takes an object with partitionBy, orderBy and orderByDescending.');
}
