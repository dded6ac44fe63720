import type { DbContext, DbContextOptions, EntityClass, ReflectedMember, ReflectedTypes } from 'keelson';
import { createTestDatabase, type TestDatabase } from 'keelson/testing';
import { Client } from 'pg';

type Members = Record<string, ReflectedMember>;

export const int: ReflectedMember = { kind: 'integer' };
export const text: ReflectedMember = { kind: 'string' };
export const bool: ReflectedMember = { kind: 'boolean' };
export const nullable = (member: ReflectedMember): ReflectedMember => ({ ...member, nullable: true });
export const optional = (member: ReflectedMember): ReflectedMember => ({ ...member, optional: true });
export const one = (target: EntityClass): ReflectedMember => ({ class: target, optional: true });
export const many = (target: EntityClass): ReflectedMember => ({ class: target, array: true });

/** What `keelson reflect` would write. */
export function typesOf(classes: [EntityClass, Members, 'abstract'?][]): ReflectedTypes {
  return {
    version: 1,
    classes: () =>
      classes.map(([target, members, abstract]) => ({
        class: target,
        name: target.name,
        members,
        ...(abstract && { abstract: true as const }),
      })),
  };
}

export interface Harness<C> {
  /** A new context for each test. */
  readonly db: C;
  /** The statements sent since the test began, without those that manage transactions and cursors. */
  readonly sent: string[];
  open(): C;
  /** What a context of another class needs to use the database. */
  options(): DbContextOptions;
  run(statements: string): Promise<void>;
}

/** One database for a test file, with the context's schema and rows that plain SQL puts there. */
export function useDatabase<C extends DbContext>(
  Context: new (options: DbContextOptions) => C,
  rows: string,
  { resetEach = false, before = '' } = {},
): Harness<C> {
  let database: TestDatabase;
  const opened: C[] = [];
  const harness = {
    db: undefined as unknown as C,
    sent: [] as string[],
    options: () => ({ connection: database.url }),
    open(): C {
      const log = ({ sql }: { sql: string }): void => {
        if (!/^(begin|commit|rollback|savepoint|release|fetch|close)/i.test(sql)) harness.sent.push(sql);
      };
      opened.push(new Context({ connection: database.url, log }));
      return opened.at(-1)!;
    },
    async run(statements: string): Promise<void> {
      const client = new Client(database.url);
      await client.connect();
      await client.query(statements).finally(() => client.end());
    },
  };
  const fill = (): Promise<void> =>
    harness.run(
      `drop schema public cascade; create schema public; ${before}; ${harness.open().database.createScript()}; ${rows}`,
    );
  beforeAll(async () => {
    database = await createTestDatabase();
    if (!resetEach) await fill();
  });
  beforeEach(async () => {
    if (resetEach) await fill();
    harness.db = harness.open();
    harness.sent.length = 0;
  });
  afterEach(() => Promise.all(opened.splice(0).map((db) => db.dispose())));
  afterAll(() => database.drop());
  return harness;
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export const idsOf = (rows: readonly { id: number }[]): number[] => rows.map((row) => row.id);
