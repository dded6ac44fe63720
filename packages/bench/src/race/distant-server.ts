// Run as a process: a loopback proxy that holds all that passes for a millisecond, each way.
// It sends its parent its port, and can be told to hold for another time.
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

let delay = 1;
const { hostname, port } = new URL(process.argv[2]);
const held: { due: number; to: Socket; bytes: Buffer }[] = [];
const nap = new Int32Array(new SharedArrayBuffer(4));

/** A timer would round to whole milliseconds, so it sleeps in short steps, and serves its sockets in between. */
function deliver(): void {
  const wait = held[0].due - performance.now();
  if (wait > 0) Atomics.wait(nap, 0, 0, Math.min(wait, 0.2));
  while (held.length > 0 && held[0].due <= performance.now()) {
    const { to, bytes } = held.shift() as (typeof held)[number];
    to.write(bytes);
  }
  if (held.length > 0) setImmediate(deliver);
}

function relay(from: Socket, to: Socket): void {
  from.on('error', () => {}).on('close', () => to.destroy());
  from.on('data', (bytes) => {
    if (delay === 0) to.write(bytes);
    else if (held.push({ due: performance.now() + delay, to, bytes }) === 1) setImmediate(deliver);
  });
}

const listener = createServer({ noDelay: true }, (client) => {
  const server = connect({ host: hostname, port: Number(port || 5432), noDelay: true });
  relay(client, server);
  relay(server, client);
});
listener.listen(0, '127.0.0.1', () => process.send?.((listener.address() as AddressInfo).port));
process.on('message', (milliseconds: number) => {
  delay = milliseconds;
  process.send?.('set');
});
process.on('disconnect', () => process.exit());
