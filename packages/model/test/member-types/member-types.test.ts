import { EventEmitter } from 'node:events';
import { Column, Key, Navigation, Optional, Precision, type Ref } from '@keelson/model';
import { build, columnsOf, problemsOf, propertyOf, reflected, typeOf } from '../support/build';

describe('without reflected types', () => {
  test.each([
    ['uuid', 'uuid', false],
    ['numeric(8,2)', 'decimal', false],
    ['date', 'dateOnly', false],
    ['double precision', 'double', false],
    ['jsonb', 'json', false],
    ['text[]', 'string', true],
    ['bigint', 'bigint', false],
    ['inet', 'string', false],
  ])('a %s column tells the kind', (type, kind, isArray) => {
    class Boat {
      id = 0;
      @Column({ type }) value: unknown;
    }
    expect(propertyOf(build({ boats: Boat }), 'Boat.value')).toMatchObject({
      storeType: type,
      valueType: { kind, isArray },
    });
  });

  test('design:type and initial values give the types, and members are required unless optional', () => {
    class Boat {
      @Key() code!: string;
      @Precision(6, 2) price!: number;
      @Optional() soldAt?: Date;
      @Optional() @Column({ type: 'text' }) motto: string | null = null;
      logged = 0n;
      describe = () => this.code;
    }
    const model = build({ boats: Boat });
    expect(columnsOf(model, 'Boat')).toEqual([
      'code text not null',
      'price numeric(6,2) not null',
      'soldAt timestamp with time zone',
      'motto text',
      'logged bigint not null',
    ]);
    expect(['soldAt', 'motto'].map((name) => propertyOf(model, `Boat.${name}`).emptyValue)).toEqual([undefined, null]);
  });

  test('a foreign key takes the column type of its key', () => {
    class Sail {
      id = 0;
      boatId = '';
      @Navigation(() => Boat) boat!: Ref<Boat>;
    }
    class Boat {
      @Column({ type: 'uuid' }) id!: string;
    }
    const model = build({ sails: Sail });
    expect(propertyOf(model, 'Sail.boatId')).toMatchObject({
      storeType: 'uuid',
      valueType: { kind: 'uuid' },
      generator: undefined,
    });
    expect(propertyOf(model, 'Boat.id').generator).toBe('uuidV7');
  });

  test('a member whose type nothing tells is refused with both remedies', () => {
    class Boat {
      id = 0;
      name!: string;
      ports: string[] = [];
    }
    expect(problemsOf({ boats: Boat })).toEqual([
      expect.stringMatching(/Boat\.name is unknown.*@Column.*keelson reflect/),
      expect.stringMatching(/Boat\.ports is unknown.*@Navigation.*keelson reflect/),
    ]);
  });

  test('a constructor that uses its arguments still shows its fields', () => {
    class Boat {
      id = 0;
      @Column() name: string;
      constructor(options: { name: string }) {
        this.name = options.name.trim();
      }
    }
    const model = build({ boats: Boat });
    expect(columnsOf(model, 'Boat')).toEqual(['id integer not null', 'name text not null']);
    expect(typeOf(model, 'Boat').construction?.parameters).toBeUndefined();
  });

  test('a constructor that always throws leaves the decorated members, and a warning', () => {
    class Boat {
      @Key() id!: number;
      constructor() {
        throw new Error('Use Boat.create');
      }
    }
    expect(build({ boats: Boat }).warnings.map(({ code }) => code)).toEqual(['class-not-probed']);
  });
});

describe('with reflected types', () => {
  class Minified {
    id!: number;
    private _name = '';
    private secret = 0;
    get name(): string {
      return this._name;
    }
    set name(name: string) {
      this._name = name + this.secret;
    }
  }
  const members = {
    id: { kind: 'integer' },
    _name: { kind: 'string', hidden: true },
    secret: { kind: 'integer', hidden: true },
    name: { kind: 'string', accessor: 'get-set' },
  } as const;
  const types = reflected({ class: Minified, name: 'Boat', members, constructorParameters: ['name', 'clock'] });

  test('private fields are left out, and a backing field is used instead of its accessors', () => {
    const model = build({ boats: Minified }, undefined, types);
    expect(columnsOf(model, 'Boat')).toEqual(['id integer not null', 'name text not null']);
    expect(propertyOf(model, 'Boat.name').access).toEqual({ read: '_name', write: '_name', materialize: '_name' });
    expect(typeOf(model, 'Boat').construction?.parameters).toEqual(['name', undefined]);
  });

  test('the access mode and a field with no public member can be asked for', () => {
    const model = build(
      { boats: Minified },
      (m) => {
        m.entity(Minified).property('name').usePropertyAccessMode('fieldDuringConstruction');
        m.entity(Minified).property('pin', Number).hasField('secret');
      },
      types,
    );
    expect(propertyOf(model, 'Boat.name').access).toEqual({ read: 'name', write: 'name', materialize: '_name' });
    expect(propertyOf(model, 'Boat.pin')).toMatchObject({ access: { read: 'secret' }, isRequired: true });
  });

  test('a member that they lack, or whose type has changed, shows that they are stale', () => {
    const stale = reflected({
      class: Minified,
      name: 'Boat',
      members: { id: members.id, name: members.name, _name: members.secret },
    });
    expect(problemsOf({ boats: Minified }, undefined, stale)).toEqual([
      expect.stringMatching(/stale: Boat\._name has another type.*Boat\.secret is missing/),
    ]);
  });

  test('an unmappable member is an error only while it is mapped', () => {
    const odd = reflected({
      class: Minified,
      name: 'Boat',
      members: { ...members, name: { unmappable: 'Map<string, number>' } },
    });
    expect(problemsOf({ boats: Minified }, undefined, odd)).toEqual([
      expect.stringContaining('Boat.name has no column for its type, Map<string, number>'),
    ]);
    expect(problemsOf({ boats: Minified }, (m) => m.entity(Minified).ignore('name'), odd)).toEqual([]);
  });

  test('a module of another version is refused', () => {
    expect(() => build({}, undefined, (c) => c.useTypes({ version: 2 as 1, classes: () => [] }))).toThrow(/version 2/);
  });
});

test('a string with a precision is a decimal', () => {
  class Fee {
    id = 0;
    @Precision(8, 2) amount = '0';
  }
  expect(propertyOf(build({ fees: Fee }), 'Fee.amount')).toMatchObject({
    storeType: 'numeric(8,2)',
    valueType: { kind: 'decimal' },
  });
});

test("neither a library base's internals nor what is computed from missing arguments look stale", () => {
  class Sailor extends EventEmitter {
    id!: number;
    name: string;
    constructor(first: string, last: string) {
      super();
      this.name = first + last;
    }
  }
  const types = reflected({
    class: Sailor,
    name: 'Sailor',
    members: { id: { kind: 'integer' }, name: { kind: 'string' } },
  });
  expect(columnsOf(build({ sailors: Sailor }, undefined, types), 'Sailor')).toEqual([
    'id integer not null',
    'name text not null',
  ]);
});

test('a getter alone can be mapped when the constructor takes it, unless a save has to set it', () => {
  class Sailor {
    id!: number;
    readonly #rank: number;
    constructor(rank: number) {
      this.#rank = rank;
    }
    get rank(): number {
      return this.#rank;
    }
  }
  const members = { id: { kind: 'integer' }, rank: { kind: 'integer', accessor: 'get' } } as const;
  const types = reflected({ class: Sailor, name: 'Sailor', members, constructorParameters: ['rank'] });
  const model = build({ sailors: Sailor }, (m) => m.entity(Sailor).property('rank'), types);
  expect(typeOf(model, 'Sailor').construction?.parameters).toEqual(['rank']);
  const problems = problemsOf(
    { sailors: Sailor },
    (m) => m.entity(Sailor).property('rank').valueGeneratedOnAdd(),
    types,
  );
  expect(problems).toEqual([expect.stringContaining('has no setter')]);
});
