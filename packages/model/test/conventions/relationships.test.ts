import { Column, ForeignKey, Navigation, Optional, Owned, type Ref } from '@keelson/model';
import { build, columnsOf, namesOf, problemsOf, typeOf } from '../support/build';

class Port {
  id = 0;
}

test('a member that two navigations could use goes to the one that it is named after', () => {
  class Voyage {
    id = 0;
    portId = 0;
    @Navigation(() => Port) destination!: Port;
    @Navigation(() => Port) port!: Port;
  }
  const { foreignKeys } = typeOf(build({ voyages: Voyage }), 'Voyage');
  expect(foreignKeys.map((key) => [key.toPrincipal?.name, key.properties[0]?.name])).toEqual([
    ['destination', 'destinationId'],
    ['port', 'portId'],
  ]);
});

test('a member of the wrong type gives way to a shadow, with a warning', () => {
  class Voyage {
    id = 0;
    portId = '';
    @Navigation(() => Port) port!: Port;
  }
  const model = build({ voyages: Voyage });
  expect(columnsOf(model, 'Voyage')).toEqual([
    'id integer not null',
    'portId text not null',
    'portId1 integer not null',
  ]);
  expect(model.warnings.map(({ code }) => code)).toEqual(['foreign-key-type-mismatch']);
});

test('a key may be made of shadow foreign keys, and be pointed to in turn', () => {
  class Berth {
    position = 0;
    @Navigation(() => Port) port!: Port;
  }
  class Stay {
    id = 0;
    @Navigation(() => Berth) berth!: Berth;
  }
  const model = build({ stays: Stay }, (m) => m.entity(Berth).hasKey('portId', 'position'));
  expect(namesOf(typeOf(model, 'Stay').foreignKeys)).toEqual(['FK_stays_Berth_berthPortId_berthPosition']);
});

test('two references that each name a foreign key are two relationships', () => {
  class Horse {
    id = 0;
    @Optional() dam?: number;
    @Optional() sire?: number;
    @ForeignKey('dam') @Navigation(() => Horse) mother?: Ref<Horse>;
    @ForeignKey('sire') @Navigation(() => Horse) father?: Ref<Horse>;
  }
  expect(typeOf(build({ horses: Horse }), 'Horse').foreignKeys.map((key) => [key.isUnique, key.isRequired])).toEqual([
    [false, false],
    [false, false],
  ]);
});

describe('a many-to-many', () => {
  class Sailor {
    id = 0;
    @Navigation(() => [Port]) visited: Port[] = [];
    @Navigation(() => [Port]) wished: Port[] = [];
  }
  class Link {
    @Column() sailorId!: number;
    @Column() portId!: number;
  }

  test('has a join entity whose names and seed rows can be given', () => {
    const model = build({ sailors: Sailor }, (m) => {
      const join = m
        .entity(Sailor)
        .ignore('wished')
        .hasMany((s) => s.visited)
        .withMany()
        .usingEntity(
          'visits',
          (j) => j.hasOne(Port).withMany().hasForeignKey('to').hasConstraintName('visit_to'),
          (j) => j.hasOne(Sailor).withMany(),
        );
      join.property('sailorId').hasColumnName('who');
      join.hasData({ to: 1, sailorId: 2 });
    });
    const [navigation] = typeOf(model, 'Sailor').skipNavigations;
    expect(columnsOf(model, 'visits')).toEqual(['who integer not null', 'to integer not null']);
    expect(namesOf([navigation!.foreignKey, navigation!.targetForeignKey])).toEqual([
      'FK_visits_sailors_who',
      'visit_to',
    ]);
    expect([...navigation!.joinType.seedRows[0]!.values()]).toEqual([2, 1]);
  });

  test('cannot share its join class and table with another', () => {
    const problems = problemsOf({ sailors: Sailor }, (m) => {
      for (const name of ['visited', 'wished'] as const) m.entity(Sailor).hasMany(name).withMany().usingEntity(Link);
    });
    expect(problems).toEqual([expect.stringMatching(/Link joins both.*Give each its own table/)]);
  });
});

describe('an owned value', () => {
  @Owned()
  class Address {
    postCode = '';
  }
  class Club {
    id = 0;
    office = new Address();
    @Navigation(() => [Address]) branches: Address[] = [];
  }

  test('in a table takes the keys that it is given, and inline is seeded with its owner', () => {
    const model = build({ clubs: Club }, (m) => {
      m.entity(Club)
        .hasData({ id: 1 })
        .ownsOne((c) => c.office)
        .hasData({ clubId: 1, postCode: 'A1' });
      const branches = m.entity(Club).ownsMany((c) => c.branches);
      branches.withOwner().hasForeignKey('owner');
      branches.hasKey('owner', 'postCode');
    });
    expect(typeOf(model, 'Address').table?.name).toBe('clubs_branches');
    expect(columnsOf(model, 'Address')).toEqual(['owner integer not null', 'postCode text not null']);
    expect([...typeOf(model, 'Club').seedRows[0]!].map(([{ path }, value]) => [path, value])).toEqual([
      ['id', 1],
      ['office.postCode', 'A1'],
    ]);
  });

  test('as JSON has keys that follow the naming unless they are given', () => {
    const model = build(
      { clubs: Club },
      (m) => {
        m.entity(Club)
          .ownsOne((c) => c.office)
          .toJson();
        m.entity(Club)
          .ownsMany((c) => c.branches)
          .toJson('More')
          .property('postCode')
          .hasJsonPropertyName('ZIP');
      },
      (c) => c.useNaming('snake_case'),
    );
    const columns = typeOf(model, 'Club').properties.slice(1);
    expect(columns.map(({ columnName, json }) => [columnName, json?.members[0]?.jsonName])).toEqual([
      ['office', 'post_code'],
      ['More', 'ZIP'],
    ]);
  });
});

test('an optional reference with a required foreign key still cascades', () => {
  class Voyage {
    id = 0;
    portId = 0;
    @Optional() @Navigation(() => Port) port?: Port;
  }
  expect(typeOf(build({ voyages: Voyage }), 'Voyage').foreignKeys).toMatchObject([
    { isRequired: true, deleteBehavior: 'Cascade' },
  ]);
});
