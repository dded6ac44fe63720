import { Column, Key, MaxLength, type ModelBuilder, Navigation } from '@keelson/model';
import { build, columnsOf, namesOf, problemsOf, propertyOf, typeOf } from '../support/build';

abstract class Audited {
  @Key() id!: number;
  @MaxLength(10) author!: string;
}
class Port {
  @Key() id!: number;
}
class Boat extends Audited {
  @Navigation(() => Dock) dock!: object;
}
class Dock extends Audited {}
class Yacht extends Boat {
  @Column() masts!: number;
}

describe('model.entities', () => {
  test('reaches every entity that extends the base, found by navigation too, and leaves the base out', () => {
    const model = build({ boats: Boat, ports: Port }, (m) =>
      m.entities(Audited, (entity, type) => entity.toTable(`t_${type.name}`).property('seenAt', Date)),
    );
    expect(model.entityTypes.map((type) => type.table?.name)).toEqual(['t_Boat', 't_Dock', 'ports']);
    expect(columnsOf(model, 'Dock')).toContain('seenAt timestamp with time zone');
    expect(columnsOf(model, 'Port')).toHaveLength(1);
  });

  test('beats a decorator, and loses to a call on the class, before or after it', () => {
    const general = (m: ModelBuilder) => m.entities(Audited, (e) => e.property('author').hasMaxLength(20));
    const special = (m: ModelBuilder) => m.entity(Boat).property('author').hasMaxLength(30);
    for (const calls of [
      [general, special],
      [special, general],
    ]) {
      const model = build({ boats: Boat }, (m) => calls.map((call) => call(m)));
      expect([propertyOf(model, 'Boat.author').maxLength, propertyOf(model, 'Dock.author').maxLength]).toEqual([
        30, 20,
      ]);
      expect(model.explain('Dock.author')).toMatch(/20 +fluent +\S+entities\.test\.ts/);
    }
  });

  test('loses a named check or filter to the class too', () => {
    const own = () => null as never;
    const dock = typeOf(
      build({ docks: Dock }, (m) => {
        m.entity(Dock).hasCheckConstraint('ck', 'own').hasQueryFilter('f', own);
        m.entities((e) => e.hasCheckConstraint('ck', 'general').hasQueryFilter('f', () => null as never));
      }),
      'Dock',
    );
    expect(dock.checkConstraints.map(({ sql }) => sql)).toEqual(['own']);
    expect(dock.queryFilters.map(({ predicate }) => predicate)).toEqual([own]);
  });

  test('gives a hierarchy each filter, key, index and relationship once', () => {
    const yacht = typeOf(
      build({ boats: Boat, yachts: Yacht }, (m) =>
        m.entities(Audited, (entity) => {
          entity.hasQueryFilter((e) => e.author.eq('me')).hasKey('id');
          entity.hasIndex('author');
          entity.hasOne(Port).withMany();
        }),
      ),
      'Yacht',
    );
    expect(yacht.queryFilters).toHaveLength(1);
    expect(namesOf(yacht.indexes).sort()).toEqual(['IX_boats_author', 'IX_boats_dockId', 'IX_boats_portId']);
  });

  test('never drops a filter that only a subclass is given', () => {
    const problems = problemsOf({ boats: Boat, yachts: Yacht }, (m) =>
      m.entities(Yacht, (entity) => entity.hasQueryFilter((y) => y.masts.gt(0))),
    );
    expect(problems).toEqual([expect.stringMatching(/A query filter is set on Yacht.*belongs on Boat/)]);
  });

  test('also reaches an entity that its own calls bring in', () => {
    const model = build({ docks: Dock }, (m) =>
      m.entities((entity, type) => {
        entity.hasComment(`of ${type.properties.length}`);
        if (type.class === Dock) entity.hasOne(Port).withMany();
      }),
    );
    expect(typeOf(model, 'Port').table?.comment).toBe('of 1');
  });

  test('refuses a missing or async function', () => {
    expect(problemsOf({ docks: Dock }, (m) => m.entities(Audited as never))[0]).toMatch(/needs a function/);
    expect(problemsOf({ docks: Dock }, (m) => m.entities(async () => {}))[0]).toMatch(/is async/);
  });
});

describe('naming a base class in model.entity', () => {
  test('is warned of, unless a hierarchy is asked for', () => {
    const warnings = (configure: (m: ModelBuilder) => unknown) => build({ boats: Boat }, configure).warnings;
    expect(warnings((m) => m.entity(Audited).hasIndex('author'))).toContainEqual({
      code: 'base-class-mapped',
      message: expect.stringContaining('use model.entities(Audited, configure)'),
    });
    expect(warnings((m) => m.entity(Audited).useTptMappingStrategy()).map(({ code }) => code)).not.toContain(
      'base-class-mapped',
    );
  });

  test('is named as the likely cause of an error', () => {
    abstract class Stamped {
      @Column() at!: Date;
    }
    class Note extends Stamped {
      @Key() id!: number;
    }
    expect(problemsOf({ notes: Note }, (m) => m.entity(Stamped)).join()).toContain(
      'model.entities(Stamped, configure)',
    );
  });
});
