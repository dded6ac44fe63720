import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

function message(type: string, ...parts: (string | Buffer)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(`${part}\0`) : part)));
  const head = Buffer.from(`${type}\0\0\0\0`);
  head.writeInt32BE(body.length + 4, 1);
  return Buffer.concat([head, body]);
}

/** The string at the start of `bytes`, and what follows it. */
function splitName(bytes: Buffer): [string, Buffer] {
  const end = bytes.indexOf(0);
  return [bytes.toString('utf8', 0, end), bytes.subarray(end + 1)];
}

/** Calls `take` with each whole message. A client's first has no type. */
function onMessages(socket: Socket, startsUntyped: boolean, take: (type: string, whole: Buffer) => void): void {
  let pending = Buffer.alloc(0);
  let offset = startsUntyped ? 0 : 1;
  socket.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 5 && pending.length >= offset + pending.readInt32BE(offset)) {
      const whole = pending.subarray(0, offset + pending.readInt32BE(offset));
      pending = pending.subarray(whole.length);
      take(whole.toString('latin1', 0, offset), whole);
      offset = 1;
    }
  });
}

/**
 * Treats named statements as PgBouncer does from 1.21, with one server connection for each client. The server's name
 * for a statement stands for its text, a text that the server has is not parsed again, and a Close is not passed on.
 */
export async function startSharingProxy(serverUrl: string, { hidesProcessId }: { hidesProcessId: boolean }) {
  const url = new URL(serverUrl);
  const target = { host: url.hostname, port: Number(url.port || 5432), noDelay: true };
  const sockets: Socket[] = [];
  // In place of an answer of its own, it has the server close nothing, which Keelson takes no notice of.
  const nothing = message('C', Buffer.from('S'), 'nothing');
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect(target);
    sockets.push(
      client.on('error', () => {}),
      server.on('error', () => {}),
    );
    const textOf = new Map<string, Buffer>();
    const onServer = new Set<string>();
    let unconfirmed: (string | undefined)[] = [];
    const nameFor = (text: Buffer) => `PGBOUNCER_${createHash('md5').update(text).digest('hex')}`;
    const prepare = (text: Buffer): Buffer => {
      const name = nameFor(text);
      if (onServer.has(name)) return nothing;
      onServer.add(name);
      unconfirmed.push(name);
      return message('P', name, text);
    };
    const translate = (type: string, whole: Buffer): Buffer => {
      if (type === 'C' && whole.toString('latin1', 5, 6) === 'S') return nothing;
      if (type !== 'P' && type !== 'B') return whole;
      const [first, rest] = splitName(whole.subarray(5));
      if (type === 'P') {
        if (first === '') unconfirmed.push(undefined);
        else textOf.set(first, rest);
        return first === '' ? whole : prepare(rest);
      }
      const [name, values] = splitName(rest);
      const text = textOf.get(name);
      return text ? Buffer.concat([prepare(text), message('B', first, nameFor(text), values)]) : whole;
    };
    onMessages(client, true, (type, whole) => server.write(translate(type, whole)));
    onMessages(server, false, (type, whole) => {
      if (type === 'K' && hidesProcessId) whole.writeInt32BE(-1, 5);
      if (type === '1') unconfirmed.shift();
      if (type === 'Z') {
        for (const name of unconfirmed) onServer.delete(name ?? '');
        unconfirmed = [];
      }
      client.write(whole);
    });
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  url.host = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
  const close = async (): Promise<void> => {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => listener.close(resolve));
  };
  return { url: url.href, close };
}
