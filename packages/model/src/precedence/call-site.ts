/** A captured stack. Engines format it on first use, so a site that nobody asks about costs little. */
export interface CallSite {
  readonly depth: number;
  readonly stack?: unknown;
}

/** A place in the user's source. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
}

/**
 * Captures the frame `depth` calls above the caller. Frames are counted rather than told apart by file,
 * since a bundle puts Keelson and its user in one.
 */
export function captureCallSite(depth: number): CallSite {
  const site = { depth };
  if (typeof Error.captureStackTrace !== 'function') return site;
  const limit = Error.stackTraceLimit;
  // Reflect.set does not throw where the built-ins are frozen.
  Reflect.set(Error, 'stackTraceLimit', depth + 1);
  Error.captureStackTrace(site, captureCallSite);
  Reflect.set(Error, 'stackTraceLimit', limit);
  return site;
}

const V8_FRAME = /^\s*at (?:.*? \()?(.+?):(\d+):\d+\)?$/;
const OTHER_FRAME = /^[^@\s]*@(.+?):(\d+):\d+$/;

/** The file and line of a site, where the engine tells them. */
export function locate(site: CallSite | undefined): SourceLocation | undefined {
  if (typeof site?.stack !== 'string') return undefined;
  const frame = site.stack.split('\n').filter((line) => /^\s+at |@/.test(line))[site.depth] ?? '';
  const [, file, line] = V8_FRAME.exec(frame) ?? OTHER_FRAME.exec(frame) ?? [];
  return file === undefined ? undefined : { file: relativePath(file), line: Number(line) };
}

function relativePath(file: string): string {
  const decoded = file.startsWith('file://') ? decodeURIComponent(file.slice(7).replace(/\?.*/, '')) : file;
  const path = decoded.replaceAll('\\', '/').replace(/^\/(?=[A-Za-z]:)/, '');
  const folder = globalThis.process?.cwd?.().replaceAll('\\', '/').replace(/\/?$/, '/');
  return folder !== undefined && folder !== '/' && path.startsWith(folder) ? path.slice(folder.length) : path;
}
