import { Socket, type SocketConstructorOpts } from 'node:net';
import type { Wire } from './pg-internals';

/** One for all sockets, since each read is copied out before the next. */
let readBuffer: Buffer | undefined;

/**
 * Gives a connection that has not been opened a socket whose reads skip Node's stream buffering, which takes longer
 * than parsing a small answer does. Listeners get their `data` events as before.
 */
export function useDirectSocket(wire: Wire): void {
  // Other runtimes have sockets of their own, or only part of Node's.
  if (!(wire.stream instanceof Socket) || 'bun' in process.versions || 'deno' in process.versions) return;
  readBuffer ??= Buffer.allocUnsafe(2 ** 18);
  const buffer = readBuffer;
  const callback = (size: number): boolean => {
    const bytes = Buffer.allocUnsafe(size);
    buffer.copy(bytes, 0, 0, size);
    socket.emit('data', bytes);
    return true;
  };
  // Node's type declarations leave this option out of the constructor.
  const socket: Socket = new Socket({ onread: { buffer, callback } } as SocketConstructorOpts);
  wire.stream = socket;
}
