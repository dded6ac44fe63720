import { type ConventionsBuilder, DbContext, type Json, type ModelBuilder, or } from 'keelson';
import { createTestDatabase, type TestDatabase } from 'keelson/testing';
import { Pool } from 'pg';
import { describeNeeding } from '../../../testing/test/support/server-features';
import { int, many, nullable, one, text, typesOf } from './harness';

class Topic {
  id!: number;
  rank!: number;
  notes: Note[] = [];
}

class Note {
  id!: number;
  topicId!: number;
  topic?: Topic;
  state!: string;
  shelf!: number;
  due!: number | null;
  code!: number | null;
  body!: string;
  data!: Json<{ sku: string; size: { width: number } }>;
}

class Board extends DbContext {
  topics = this.set(Topic);
  notes = this.set(Note);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    const values = {
      state: text,
      shelf: int,
      due: nullable(int),
      code: nullable(int),
      body: text,
      data: { kind: 'json' },
    } as const;
    conventions.useTypes(
      typesOf([
        [Topic, { id: int, rank: int, notes: many(Note) }],
        [Note, { id: int, topicId: int, topic: one(Topic), ...values }],
      ]),
    );
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model.entity(Topic).hasIndex('rank');
    model.entity(Note).hasIndex('due', 'id');
  }
}

const [topics, notes] = [200, 20_000];
let database: TestDatabase;
let pool: Pool;
let db: Board;

// Postgres gives a session's counts on demand from version 15.
describeNeeding(15)('the rows that a query reads, on its first run and on its eighth', () => {
  beforeAll(async () => {
    database = await createTestDatabase();
    pool = new Pool({
      connectionString: database.url,
      max: 1,
      options: '-c max_parallel_workers_per_gather=0 -c jit=off',
    });
    db = new Board({ connection: pool });
    await db.database.ensureCreated();
    await pool.query(`
      insert into topics (id, rank) select i, i * 37 % ${topics} from generate_series(1, ${topics}) i;
      insert into notes (id, "topicId", state, shelf, due, code, body, data)
      select i, 1 + (i - 1) / 100, case when i > 19800 then 'open' else 'done' end, i % 300, nullif(i % 1000, 0) * 20 + i / 1000,
        nullif(i % 5000, 0), 'note w' || i, jsonb_build_object('sku', 's' || i, 'size', jsonb_build_object('width', i))
      from generate_series(1, ${notes}) i;
      create index on notes (id) where state = 'open';
      create index on notes using gin (to_tsvector('english', body));
      create index on notes using gin (data)`);
    await pool.query('vacuum analyze');
  });
  afterAll(async () => {
    await pool.end();
    await database.drop();
  });

  async function readSoFar(): Promise<number> {
    await pool.query('select pg_stat_force_next_flush()');
    const counts =
      '(select sum(seq_tup_read) from pg_stat_user_tables) + (select sum(idx_tup_read) from pg_stat_user_indexes)';
    return Number((await pool.query(`select ${counts} as n`)).rows[0].n);
  }

  async function mostRead(run: () => Promise<unknown>): Promise<number> {
    let most = 0;
    for (let count = 0; count < 8; count++) {
      const before = await readSoFar();
      await run();
      most = Math.max(most, (await readSoFar()) - before);
    }
    return most;
  }

  const onePass = notes * 1.1;
  const byShelf = () => db.notes.asNoTracking().groupBy((n) => n.shelf);
  test.each<[string, number, () => Promise<unknown>]>([
    ['first() through a partial index', 10, () => db.notes.where({ state: 'open' }).first()],
    ['search through a GIN index', 10, () => db.notes.where((n) => n.body.search('w77')).toArray()],
    [
      'get() on JSON through a GIN index',
      10,
      () => db.notes.where((n) => n.data.get('size').get('width').eq(77)).toArray(),
    ],
    [
      'not() on a member that may be null',
      300,
      () => db.notes.where((n) => or(n.due.gte(100), n.due.lt(0)).not()).toArray(),
    ],
    [
      'an order through a required reference',
      300,
      () =>
        db.notes
          .orderBy((n) => n.topic.rank)
          .take(20)
          .toArray(),
    ],
    [
      'the first child of some parents',
      1200,
      () =>
        db.topics
          .where((t) => t.id.gt(190))
          .select((t) => t.notes.firstOrNull())
          .toArray(),
    ],
    [
      'the last children of some parents',
      1200,
      () =>
        db.topics
          .where((t) => t.id.lte(10))
          .select((t) => t.notes.orderByDescending((n) => n.id).take(2))
          .toArray(),
    ],
    [
      'a sum that is filtered, sorted and selected',
      onePass,
      () =>
        db.topics
          .select((t) => ({ sum: t.notes.sum((n) => n.shelf) }))
          .where((x) => x.sum.between(1, 1e6))
          .orderBy((x) => x.sum)
          .toArray(),
    ],
    [
      'a sum that is written twice',
      onePass,
      () =>
        db.topics
          .where((t) => t.notes.sum((n) => n.shelf).gt(0))
          .select((t) => t.notes.sum((n) => n.shelf))
          .toArray(),
    ],
    [
      'a sum for the rows of one page',
      1300,
      () =>
        db.topics
          .orderBy((t) => t.rank.modulo(7))
          .select((t) => [t.notes.sum((n) => n.shelf), t.notes.sum((n) => n.shelf).add(1)])
          .take(5)
          .toArray(),
    ],
    [
      'a distinct count for each group',
      onePass,
      () =>
        byShelf()
          .select((g) => g.countDistinct((n) => n.code))
          .toArray(),
    ],
    [
      'the first row of each group',
      onePass,
      () =>
        byShelf()
          .select((g) => g.orderByDescending((n) => n.due).firstOrNull())
          .toArray(),
    ],
    [
      'joined text for each group',
      onePass,
      () =>
        byShelf()
          .select((g) => g.stringJoin((n) => n.state, ','))
          .toArray(),
    ],
    [
      'a join of two filtered sides',
      300,
      () =>
        db.topics
          .where({ id: 7 })
          .leftJoin(
            db.notes,
            (t, n) => n.topicId.eq(t.id),
            (t, n) => [t.rank, n.body],
          )
          .toArray(),
    ],
  ])('%s: at most %d', async (_name, limit, run) => {
    expect(await mostRead(run)).toBeLessThanOrEqual(limit);
  });

  test.each(['asc', 'desc'])(
    'a page in %s order of a member that may be null: the same at any depth',
    async (direction) => {
      const ordered = db.notes
        .orderBy('due', direction)
        .thenBy('id', direction)
        .select((n) => n.id);
      for (const depth of [10, 10_000, 19_990]) {
        const { nextCursor: after } = await ordered.page({ size: depth });
        expect(await mostRead(() => ordered.page({ size: 5, after }))).toBeLessThan(60);
      }
    },
  );

  test('members that may both be null are hashed or looked up, not compared pair by pair', async () => {
    const matching = [
      db.notes.where((n) => n.code.in(db.notes.select((other) => other.code))),
      db.notes.where((n) => n.code.in(db.notes.select((other) => other.due)).not()),
      db.notes.leftJoin(
        db.notes,
        (n, other) => n.code.eq(other.code),
        (n, other) => n.id.add(other.id),
      ),
    ];
    for (const query of matching) {
      const { rows } = await pool.query(`explain (analyze, timing off, format json) ${query.toSql()}`);
      const removed = [...JSON.stringify(rows).matchAll(/"Rows Removed by (?:Join )?Filter":(\d+)/g)];
      expect(removed.reduce((sum, [, count]) => sum + Number(count), 0)).toBeLessThanOrEqual(notes * 2);
    }
  });

  test.each(['->', '->>'])('get() on JSON uses an index on %s', async (operator) => {
    await pool.query(
      `begin; drop index notes_data_idx; create index on notes ((data ${operator} 'sku')); analyze notes; commit`,
    );
    const read = await mostRead(() => db.notes.where((n) => n.data.get('sku').eq('s77')).toArray());
    await pool.query('drop index notes_expr_idx; create index on notes using gin (data)');
    expect(read).toBeLessThan(10);
  });

  test('a parent that row-level security may hide is still joined as one that may be missing', () => {
    class Guarded extends Board {
      protected override onModelCreating(model: ModelBuilder): void {
        model.entity(Topic).useRowLevelSecurity();
      }
    }
    const sqlOf = (board: Board) =>
      board.notes
        .orderBy((n) => n.topic.rank)
        .take(1)
        .toSql();
    expect([sqlOf(new Guarded()), sqlOf(db)].map((text) => text.includes('left join'))).toEqual([true, false]);
  });

  test('a statement that finds its rows by key keeps its plan', async () => {
    await db.notes
      .where({ id: 5 })
      .select((n) => n.shelf)
      .first();
    const { rows } = await pool.query(
      `select statement from pg_prepared_statements where statement like 'select "t0"."shelf" from%'`,
    );
    expect(rows).toHaveLength(1);
  });
});
