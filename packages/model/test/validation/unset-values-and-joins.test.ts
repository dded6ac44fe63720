import { Column, Key, type ModelBuilder, Navigation } from '@keelson/model';
import { build, columnsOf, problemsOf, propertyOf } from '../support/build';

class Port {
  id = 0;
  name = '';
  depth = 0;
}

test("only a generated key's blank initial value is a sentinel by convention", () => {
  class Code {
    id = '';
  }
  class Hidden {
    #id = 0n;

    get id(): bigint {
      return this.#id;
    }

    @Column() set id(id: bigint) {
      this.#id = id;
    }
  }
  const model = build({ ports: Port, codes: Code, hidden: Hidden }, (m) =>
    m.entity(Port).property('depth').hasDefaultValue(3),
  );
  const names = ['Port.id', 'Hidden.id', 'Port.depth', 'Code.id'];
  expect(names.map((name) => propertyOf(model, name).sentinel)).toEqual([0, 0n, undefined, undefined]);
  expect(model.explain('Port.id')).toMatch(/sentinel +0 +convention +it is the field's initial value/);
});

test('a generator changes no column', () => {
  const generating = build({ ports: Port }, (m) =>
    m
      .entity(Port)
      .property('id')
      .hasValueGenerator(() => 1),
  );
  expect(propertyOf(generating, 'Port.id').identity).toBe('byDefault');
});

test.each<[RegExp, (port: (name: string) => any) => unknown]>([
  [/nothing fills it/, (port) => port('depth').hasSentinel(-1)],
  [/sentinel that is a string, where a number/, (port) => port('id').hasSentinel('')],
  [/not a function/, (port) => port('name').hasValueGenerator('x')],
  [
    /only the database may give/,
    (port) =>
      port('id')
        .useIdentityAlwaysColumn()
        .hasValueGenerator(() => 1),
  ],
])('a sentinel or generator that cannot work is refused: %s', (problem, configure) => {
  const problems = problemsOf({ ports: Port }, (m) => configure((name) => m.entity(Port).property(name as 'id')));
  expect(problems).toEqual([expect.stringMatching(problem)]);
});

describe('a join class that serves two relationships', () => {
  class Clerk {
    @Key() id!: number;
  }
  class Link {
    @Navigation(() => Clerk) clerk!: Clerk;
  }
  class Sailor {
    @Key() id!: number;
    @Navigation(() => [Port]) visited: Port[] = [];
    @Navigation(() => [Port]) wished: Port[] = [];
  }
  const share = (m: ModelBuilder) => {
    for (const name of ['visited', 'wished'] as const)
      m.entity(Sailor).hasMany(name).withMany().usingEntity(Link).toTable(name).hasName(name);
  };

  test('gives each its own keys, and what is said of the class holds for both', () => {
    const model = build({ sailors: Sailor }, (m) => [share(m), m.entity(Link).property('note', String)]);
    for (const name of ['visited', 'wished']) {
      expect(columnsOf(model, name).sort()).toEqual([
        'clerkId integer not null',
        'note text',
        'sailorId integer not null',
        `${name}Id integer not null`,
      ]);
    }
  });

  test('cannot give one name to the indexes of both tables', () => {
    const problems = problemsOf({ sailors: Sailor }, (m) => [
      share(m),
      m.entity(Link).hasIndex('clerkId').hasDatabaseName('ix'),
    ]);
    expect(problems).toEqual([expect.stringMatching(/has the tables 'visited' and 'wished', so leave the name out/)]);
  });

  test('cannot be named by its class alone', () => {
    expect(problemsOf({ sailors: Sailor, links: Link }, share)).toEqual([
      expect.stringMatching(/the set 'links' could not say which table/),
    ]);
    expect(problemsOf({ sailors: Sailor }, (m) => [share(m), m.entity(Clerk).hasOne(Link).withMany()])).toEqual([
      expect.stringMatching(/Clerk could not say which table it leads to/),
    ]);
  });
});
