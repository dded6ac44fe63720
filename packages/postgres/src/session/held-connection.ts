import type { Lease } from '../pools/lease';
import { Mutex } from '../pools/mutex';
import type { Channel, Reply, Request } from '../protocol/request';

/** Lends a connection to `work`, whose statements take turns, and releases it once they have all finished. */
export async function holdConnection<T>(lease: Lease, work: (channel: Channel) => Promise<T>): Promise<T> {
  const turns = new Mutex();
  const run = async (request: Request): Promise<Reply> => {
    await turns.lock();
    return lease.run(request).finally(() => turns.unlock());
  };
  try {
    await lease.open([]);
    return await work({ run });
  } finally {
    await turns.lock();
    lease.release();
    turns.unlock();
  }
}
