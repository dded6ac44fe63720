import { createServer, type IncomingMessage, type Server } from 'node:http';
import { json } from 'node:stream/consumers';
import { ConcurrencyError, QueryError, UniqueViolationError, ValidationError } from 'keelson';
import { deleteBoat, editBoat, listBoats, registerBoat } from './boats.js';
import { bookBerth, monthlyReport } from './bookings.js';
import { Marina } from './marina.js';

type Reply = [status: number, body: unknown];
type Route = (db: Marina, request: { id: number; query: URLSearchParams; body: object }) => Promise<unknown>;

const routes = new Map<string, Route>([
  ['GET /boats', (db, { query }) => listBoats(db, query.get('search'))],
  ['POST /boats', (db, { body }) => registerBoat(db, body)],
  ['PATCH /boats/:id', (db, { id, body }) => editBoat(db, id, body)],
  ['DELETE /boats/:id', (db, { id }) => deleteBoat(db, id)],
  ['GET /berths', (db) => db.berths.orderBy((b) => b.code).toArray()],
  ['POST /bookings', (db, { body }) => bookBerth(db, body)],
  ['GET /report', (db) => monthlyReport(db)],
]);

const notFound: Reply = [404, { error: 'Not found.' }];

export function createMarinaServer(connection: string): Server {
  return createServer(async (request, response) => {
    const [status, body] = await handle(request, connection).catch(replyToError);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
}

async function handle(request: IncomingMessage, connection: string): Promise<Reply> {
  const { method } = request;
  const url = new URL(request.url ?? '/', 'http://localhost');
  // The club is in the path to keep this short. A real service takes it from the signed-in user.
  const [, clubId, resource, id] = /^\/clubs\/(\d{1,9})(\/\w+)(?:\/(\d{1,9}))?$/.exec(url.pathname) ?? [];
  const route = routes.get(`${method} ${resource}${id ? '/:id' : ''}`);
  if (!route) return notFound;
  const body = (method === 'POST' || method === 'PATCH' ? await json(request) : {}) as object;

  // A context is one unit of work, and costs next to nothing: all clubs share a pool.
  await using db = Marina.forClub(connection, Number(clubId));
  if (!(await db.clubs.find(db.clubId))) return notFound;
  const result = await route(db, { id: Number(id), query: url.searchParams, body });
  return [method === 'POST' ? 201 : 200, db.toJson(result)];
}

function replyToError(error: unknown): Reply {
  if (error instanceof SyntaxError) return [400, { error: 'The body is not JSON.' }];
  if (error instanceof QueryError && error.reason === 'noRows') return notFound;
  if (error instanceof ConcurrencyError) return [409, { error: 'It has changed since you read it.' }];
  if (error instanceof UniqueViolationError) return [409, { error: 'That is taken.' }];
  if (error instanceof ValidationError) {
    const isMissing = error.failures.some(({ member, rule }) => member === '' && rule === 'notFound');
    return isMissing ? notFound : [422, { failures: error.failures }];
  }
  console.error(error);
  return [500, { error: 'Internal error.' }];
}
