import { Column, type EntityTypeBuilder } from '@keelson/model';
import { build, namesOf, propertyOf, typeOf } from '../support/build';

enum Stage {
  Quoted,
  Booked,
}
class Charter {
  id = 0;
  name = '';
  @Column({ enum: Stage }) stage = Stage.Quoted;
}
const charters = (configure: (charter: EntityTypeBuilder<Charter>) => unknown) =>
  build({ charters: Charter }, (m) => m.entity(Charter, configure));

test("hasConversion(String) stores an enum member's name, and refuses what is not one", () => {
  const { converter, valueType } = propertyOf(
    charters((c) => c.property('stage').hasConversion(String)),
    'Charter.stage',
  );
  expect([converter?.toDatabase(Stage.Booked), converter?.fromDatabase('Quoted')]).toEqual(['Booked', Stage.Quoted]);
  expect(valueType.allowedValues).toEqual(['Quoted', 'Booked']);
  expect(() => converter?.toDatabase(7)).toThrow('not a member of the enum');
});

test('a member can be put in a native enum, by its own labels or by a declared type', () => {
  const model = build({ charters: Charter }, (m) => {
    m.hasPostgresEnum('Mood', ['calm'], 'sea').hasPostgresExtension('citext');
    m.entity(Charter).property('stage').usePostgresEnum('stage');
    m.entity(Charter).property('name').hasColumnType('Mood');
  });
  expect(model.enums).toEqual([
    { name: 'Mood', schema: 'sea', labels: ['calm'] },
    { name: 'stage', labels: ['Quoted', 'Booked'] },
  ]);
  expect(typeOf(model, 'Charter').properties.map(({ storeType }) => storeType)).toEqual([
    'integer',
    '"sea"."Mood"',
    '"stage"',
  ]);
  expect(model.extensions).toEqual(['citext']);
});

test('a named index stands beside the unnamed one on the same members', () => {
  const { indexes } = typeOf(
    charters((c) => {
      c.hasIndex('name').isUnique().areNullsDistinct(false);
      c.hasIndex((e) => e.name, 'by_prefix')
        .hasOperators('text_pattern_ops')
        .isDescending();
    }),
    'Charter',
  );
  expect(namesOf(indexes)).toEqual(['IX_charters_name', 'by_prefix']);
  expect(indexes).toMatchObject([
    { nullsDistinct: false, descending: [false] },
    { operators: ['text_pattern_ops'], descending: [true], isUnique: false },
  ]);
});

test('sequences and tables take their options', () => {
  const model = build({ charters: Charter }, (m) => {
    m.hasSequence('tickets', 'desk').hasType('integer').hasMin(5).hasMax(9n).isCyclic();
    m.entity(Charter).toTable('old', 'legacy', (table) => table.excludeFromMigrations());
  });
  expect(model.sequences).toEqual([
    {
      name: 'tickets',
      schema: 'desk',
      storeType: 'integer',
      start: 5n,
      increment: 1n,
      min: 5n,
      max: 9n,
      isCyclic: true,
    },
  ]);
  expect(typeOf(model, 'Charter').table).toMatchObject({
    name: 'old',
    schema: 'legacy',
    isExcludedFromMigrations: true,
  });
});

test('query filters add up, and a later one replaces one of the same name', () => {
  const [first, second, third] = [() => true, () => true, () => true];
  const model = charters((c) =>
    c.hasQueryFilter('tenant', first).hasQueryFilter(second).hasQueryFilter('tenant', third),
  );
  expect(typeOf(model, 'Charter').queryFilters.map(({ predicate }) => predicate)).toEqual([second, third]);
});

test('applyConfigurationsFrom applies the configurations that a module exports, and nothing else', () => {
  class CharterConfiguration {
    readonly entity = Charter;
    configure(charter: EntityTypeBuilder<Charter>): void {
      charter.hasAnnotation('team', 'sales');
    }
  }
  const model = build({}, (m) => m.applyConfigurationsFrom({ Charter, CharterConfiguration, Stage, limit: 3 }));
  expect(typeOf(model, 'Charter').annotations.get('team')).toBe('sales');
});

test('a selector that computes is refused, and so is an async onModelCreating', () => {
  expect(() => charters((c) => c.hasIndex((e) => e.name.toLowerCase()))).toThrow('does not select members');
  expect(() => build({}, async () => {})).toThrow('Marina.onModelCreating is async');
});

test('the finished model is frozen', () => {
  const type = typeOf(
    charters(() => {}),
    'Charter',
  );
  for (const part of [type, type.properties, type.properties[0], type.primaryKey, type.table])
    expect(Object.isFrozen(part)).toBe(true);
});
