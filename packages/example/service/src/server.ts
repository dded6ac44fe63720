import { createServer, type IncomingMessage, type Server } from 'node:http';
import { json } from 'node:stream/consumers';
import { ForeignKeyViolationError, UniqueViolationError, ValidationError } from 'keelson';
import { Marina } from './marina.js';
import { type Request, routes } from './routes.js';

type Reply = [status: number, body: unknown];

export function createMarinaServer(connection: string): Server {
  return createServer(async (request, response) => {
    const [status, body] = await handle(request, connection).catch(replyToError);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
}

async function handle(request: IncomingMessage, connection: string): Promise<Reply> {
  const url = new URL(request.url ?? '/', 'http://localhost');
  const route = routes.get(`${request.method} ${url.pathname}`);
  if (!route) return [404, { error: 'No such route.' }];
  const writes = request.method === 'POST';
  const body = (writes ? await json(request) : {}) as Request['body'];

  // A context is one unit of work, and costs next to nothing: all of them share a pool.
  await using db = new Marina({ connection });
  return [writes ? 201 : 200, await route(db, { query: url.searchParams, body })];
}

function replyToError(error: unknown): Reply {
  if (error instanceof SyntaxError) return [400, { error: 'The body is not JSON.' }];
  if (error instanceof UniqueViolationError) return [409, { error: error.message }];
  if (error instanceof ValidationError || error instanceof ForeignKeyViolationError) {
    return [422, { error: error.message }];
  }
  console.error(error);
  return [500, { error: 'Internal error.' }];
}
