import {
  type ConventionsBuilder,
  DbContext,
  type DbContextOptions,
  type EntityTypeBuilder,
  Key,
  type ModelBuilder,
} from 'keelson';
import { useDatabase } from '../query/harness';

class Book {
  @Key() id!: number;
  tenantId = 0;
}

class Shelves extends DbContext {
  books = this.set(Book);
}

class Store extends Shelves {
  readonly #secret: number;
  readonly tenantOf = () => this.tenant;
  readonly request: { tenant: number };

  constructor(
    readonly tenant: number,
    options?: DbContextOptions,
  ) {
    super(options);
    this.#secret = tenant;
    this.request = { tenant };
  }

  get hidden(): number {
    return this.#secret;
  }

  reveal(): number {
    return this.#secret;
  }
}

class BookConfiguration {
  readonly entity = Book;

  constructor(private readonly source: { tenant: number }) {}

  configure(book: EntityTypeBuilder<Book>): void {
    book.hasQueryFilter((b) => b.tenantId.eq(this.source.tenant));
  }
}

const t = useDatabase(Shelves, 'insert into books ("tenantId") values (1), (2), (3)');
const connection = (): DbContextOptions => t.options();

async function seenBy(Context: new (tenant: number, options: DbContextOptions) => Store): Promise<number[][]> {
  const contexts = [1, 2, 3].map((tenant) => new Context(tenant, connection()));
  const seen = await Promise.all([...contexts, ...contexts].map((db) => db.books.select((b) => b.tenantId).toArray()));
  await Promise.all(contexts.map((db) => db.dispose()));
  return seen;
}

const EACH_ITS_OWN = [[1], [2], [3], [1], [2], [3]];

type Declare = (db: Store, model: ModelBuilder) => unknown;

function storeThat(declare: Declare): typeof Store & { runs: number } {
  return class Declared extends Store {
    static runs = 0;

    protected override onModelCreating(model: ModelBuilder): void {
      Declared.runs++;
      declare(this, model);
    }
  };
}

const filter = (model: ModelBuilder, tenant: () => number) =>
  model.entity(Book).hasQueryFilter((b) => b.tenantId.eq(tenant()));

test.each<[string, Declare]>([
  ['a field', (db, model) => filter(model, () => db.tenant)],
  ['a getter', (db, model) => filter(model, () => db.hidden)],
  ['a method', (db, model) => filter(model, () => db.reveal())],
  ['a function in a field', (db, model) => filter(model, () => db.tenantOf())],
  ['a configuration class', (db, model) => model.applyConfiguration(new BookConfiguration(db))],
  ['model.entities', (db, model) => model.entities(Book, (e) => e.hasQueryFilter((b) => b.tenantId.eq(db.tenant)))],
])('a filter that reaches the context through %s sees each context, and the hook runs once', async (_, declare) => {
  const Context = storeThat(declare);
  expect(await seenBy(Context)).toEqual(EACH_ITS_OWN);
  expect(Context.runs).toBe(1);
});

const captured = (model: ModelBuilder, tenant: number) => filter(model, () => tenant);

test.each<[string, Declare]>([
  ['a field', (db, model) => captured(model, db.tenant)],
  ['a getter', (db, model) => captured(model, db.hidden)],
  ['a method', (db, model) => captured(model, db.reveal())],
  ['a function in a field', (db, model) => filter(model, db.tenantOf)],
  ['an object', (db, model) => model.applyConfiguration(new BookConfiguration(db.request))],
  ['a copy of the context', (db, model) => model.applyConfiguration(new BookConfiguration({ ...db }))],
  ['model.entities', (db, model) => model.entities(Book, () => captured(model, db.tenant))],
])('a filter that holds what was read from %s while the model was built sees each context', async (_, declare) => {
  expect(await seenBy(storeThat(declare))).toEqual(EACH_ITS_OWN);
});

test('a filter may use a #private field, and be declared in a #private method, a convention or an arrow function', async () => {
  class Field extends Store {
    readonly #own = this.tenant;

    protected override onModelCreating(model: ModelBuilder): void {
      model.entity(Book).hasQueryFilter((b) => b.tenantId.eq(this.#own));
    }
  }
  class Method extends Store {
    protected override onModelCreating(model: ModelBuilder): void {
      this.#configure(model);
    }

    #configure(model: ModelBuilder): void {
      filter(model, () => this.tenant);
    }
  }
  class ByConvention extends Store {
    protected override configureConventions(conventions: ConventionsBuilder): void {
      conventions.add({ name: 'tenants', apply: ({ builder }) => void captured(builder, this.tenant) });
    }
  }
  class Arrow extends Store {
    protected override onModelCreating = (model: ModelBuilder) => void filter(model, () => this.tenant);
  }
  for (const Context of [Field, Method, ByConvention, Arrow]) expect(await seenBy(Context)).toEqual(EACH_ITS_OWN);
});

test.each<[string, Declare]>([
  ['model.entities', (_, model) => model.entities(Book, (e) => e.hasQueryFilter((b) => b.tenantId.ne(2)))],
  ['model.entity', (_, model) => model.entity(Book).hasQueryFilter((b) => b.tenantId.ne(2))],
])('a filter without a name from model.entities holds beside one from %s', async (_, declare) => {
  const Context = storeThat((db, model) => {
    model.entities((e) => e.hasQueryFilter((b: any) => b.tenantId.eq(db.tenant)));
    declare(db, model);
  });
  expect(await seenBy(Context)).toEqual([[1], [], [3], [1], [], [3]]);
});

test('a subquery within a filter sees each context too', async () => {
  const Context = storeThat((db, model) =>
    model
      .entity(Book)
      .hasQueryFilter((b) => b.id.in(db.books.where((other) => other.tenantId.eq(db.tenant)).select((x) => x.id))),
  );
  expect(await seenBy(Context)).toEqual(EACH_ITS_OWN);
});

test.each([
  [1, 2],
  [2, 1],
])('a filter that only some contexts declare is refused, whether %i or %i comes first', (first, second) => {
  const Context = storeThat((db, model) => db.tenant === 1 || filter(model, () => db.tenant));
  expect(new Context(first).model.entityTypes).toHaveLength(1);
  expect(() => new Context(second).model).toThrow(
    /declares a query filter of Book for some of its instances.*inside it/,
  );
});

test('contexts that give the hook equal values share its one run', () => {
  const Context = storeThat((db, model) => model.hasDefaultSchema(`s${db.tenant}`));
  expect(new Context(1).model).toBe(new Context(1).model);
  expect(Context.runs).toBe(1);
});

test('a context that asks for other tables than the first is warned of, once', () => {
  const emitted = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const Context = storeThat((db, model) => model.hasDefaultSchema(`s${db.tenant}`));
  const schemas = [1, 2, 3].map((tenant) => new Context(tenant).model.entityTypes[0]?.table?.schema);
  expect(schemas).toEqual(['s1', 's1', 's1']);
  expect(emitted.mock.calls).toEqual([[expect.stringContaining('search_path'), expect.anything()]]);
  emitted.mockRestore();
});

test('the model cannot be read while it is being built, and the error names the way that works', () => {
  const Context = storeThat((db) => db.model);
  for (const tenant of [1, 2]) {
    expect(() => new Context(tenant).model).toThrow(/while that model is being built.*model\.entities/);
  }
});

test('a set behind a getter is warned of, and named as a cause when its class is missing', async () => {
  class Lazy extends DbContext {
    get books() {
      return this.set(Book);
    }

    get user(): never {
      throw new Error('No request.');
    }
  }
  expect(new Lazy().model.warnings).toEqual([
    { code: 'set-behind-getter', message: expect.stringContaining('Make it a field: books = this.set(Book).') },
  ]);
  expect(() => new Lazy().books.add(new Book())).toThrow(/field.*getter/);
});
