import type { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';

/** pg's `Connection`, which it hands to every Submittable: the socket, and an event for each server message. */
export interface Wire extends EventEmitter {
  stream: Duplex;
  /** Starts pg's parser on the socket, or on the TLS stream around it. */
  attachListeners?(stream: Duplex): void;
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processId: number, secretKey: number): void;
  sendCopyFail(message: string): void;
  sync(): void;
}

/** What Keelson uses of a pooled pg client. It may come from another copy of pg. */
export interface PooledClient extends EventEmitter {
  readonly connection: Wire;
  readonly host: string;
  readonly port: number;
  readonly ssl: unknown;
  readonly sslNegotiation?: string;
  readonly pipeline?: boolean;
  readonly processID: number | null;
  readonly secretKey: number | null;
  query(submittable: object, callback: (error: Error | null) => void): unknown;
  release(destroy?: boolean): void;
  /** Older releases of pg lack these two. */
  ref?(): void;
  unref?(): void;
}
