import type { OperationOptions } from '@keelson/postgres';
import type { ContextServices } from '../../services/context-services';
import { hasDoubtfulKeys, learnSpellings } from './learn-spellings';

/**
 * A row that a save has inserted can be read only once it is committed, so the save's answer is then on its way.
 * A save that takes longer is waiting for something else, perhaps for the very code that runs the query.
 */
const LONGEST_WAIT_FOR_SAVE = 3000;

/** Runs `shape`, which tracks rows, once the tracker knows the key of every row that it stands for. */
export function withTracker<T>(services: ContextServices, options: OperationOptions, shape: () => T): T | Promise<T> {
  const { tracker } = services;
  // A cursor holds a connection, and must not wait for a second one.
  const mayAsk = !('batchSize' in options) || services.session.inTransaction;
  const learn = (): Promise<void> | undefined =>
    mayAsk && hasDoubtfulKeys(tracker) ? learnSpellings(services, options) : undefined;
  const shapeAndLearn = (): T | Promise<T> => {
    const result = shape();
    return learn()?.then(() => result) ?? result;
  };
  const ready = tracker.insertion ? settledOrLate(tracker.insertion).then(learn) : learn();
  return ready === undefined ? shapeAndLearn() : ready.then(shapeAndLearn);
}

function settledOrLate(work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LONGEST_WAIT_FOR_SAVE);
    const end = (): void => resolve(clearTimeout(timer));
    work.then(end, end);
  });
}
