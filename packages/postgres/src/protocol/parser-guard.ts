import { ValueError } from '../errors/usage-errors';
import type { Wire } from './pg-internals';

/** A value that is longer than any string makes the parser throw in the socket's listener, which would end the process. */
export function guardParser(wire: Wire, isOurs: () => boolean, fail: (error: Error) => void): void {
  const { stream } = wire;
  for (const parse of stream.listeners('data') as ((bytes: Buffer) => void)[]) {
    const guarded = (bytes: Buffer): void => {
      try {
        parse.call(stream, bytes);
      } catch (error) {
        if ((error as NodeJS.ErrnoException)?.code !== 'ERR_STRING_TOO_LONG' || !isOurs()) throw error;
        fail(
          new ValueError(
            'A value in the result is too large for JavaScript: over 512 MB of text, or 256 MB of bytes. ' +
              'Leave its column out with select(), or read it in parts with substring().',
          ),
        );
      }
    };
    stream.on('data', guarded).off('data', parse);
  }
}
