import type { Executor } from '../contracts/session';
import type { Lease } from '../pools/lease';
import { Mutex } from '../pools/mutex';
import { type Channel, type Reply, Request } from '../protocol/request';

/** An executor whose statements go to one channel. */
export function executorOn(channel: Channel): Executor {
  return {
    execute: (statement, parameters, options) => channel.run(new Request('statement', statement, parameters, options)),
    executeScript: async (sql, options) => {
      await channel.run(new Request('script', sql, [], options));
    },
  };
}

/** Lends a connection to `work`, whose statements take turns, and releases it once they have all finished. */
export async function holdConnection<T>(lease: Lease, work: (executor: Executor) => Promise<T>): Promise<T> {
  const turns = new Mutex();
  const run = async (request: Request): Promise<Reply> => {
    await turns.lock();
    return lease.run(request).finally(() => turns.unlock());
  };
  try {
    await lease.open([]);
    return await work(executorOn({ run }));
  } finally {
    await turns.lock();
    lease.release();
    turns.unlock();
  }
}
