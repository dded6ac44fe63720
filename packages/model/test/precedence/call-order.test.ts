import { DeleteBehavior, MaxLength, type Model, type ModelBuilder, Navigation, Optional, Owned } from '@keelson/model';
import fc from 'fast-check';
import { build, propertyOf } from '../support/build';

@Owned()
class Address {
  street = '';
}
class Race {
  id = 0;
  @Navigation(() => [Boat]) boats: Boat[] = [];
}
class Boat {
  id = 0;
  code = '';
  @MaxLength(10) name = '';
  note = '';
  home = new Address();
  @Navigation(() => [Sail]) sails: Sail[] = [];
  @Navigation(() => [Race]) races: Race[] = [];
}
class Yacht extends Boat {
  masts = 1;
}
class Sail {
  id = 0;
  @Optional() rigged?: string;
  @Optional() @Navigation(() => Boat) boat?: Boat;
}

const sails = (m: ModelBuilder) =>
  m
    .entity(Boat)
    .hasMany((b) => b.sails)
    .withOne((s) => s.boat);
const boat = (m: ModelBuilder) =>
  m
    .entity(Sail)
    .hasOne((s) => s.boat)
    .withMany((b) => b.sails);
const CALLS: ((model: ModelBuilder) => unknown)[] = [
  (m) => m.hasDefaultSchema('marina'),
  (m) => m.entity(Boat).toTable('fleet'),
  (m) => m.entity(Boat).hasKey((b) => [b.id, b.name]),
  (m) => m.entity(Boat).useTptMappingStrategy(),
  (m) => m.entity(Boat).ignore((b) => b.note),
  (m) =>
    m
      .entity(Boat)
      .property((b) => b.name)
      .hasMaxLength(20),
  (m) =>
    m
      .entity(Boat)
      .property((b) => b.code)
      .hasMaxLength(8),
  (m) =>
    m
      .entity(Yacht)
      .property((b) => b.code)
      .hasColumnName('tag'),
  (m) => m.entity(Boat).property('touchedAt', Date),
  (m) => m.entity(Boat).property('touchedBy', String),
  (m) =>
    m
      .entity(Boat)
      .hasIndex((b) => b.name)
      .isUnique(),
  (m) =>
    m
      .entity(Boat)
      .hasIndex((b) => b.name)
      .hasFilter('true'),
  (m) => m.entity(Boat).hasIndex((b) => b.home.street),
  (m) =>
    m
      .entity(Boat)
      .hasAlternateKey((b) => b.code)
      .hasName('by_code'),
  (m) =>
    m
      .entity(Boat)
      .ownsOne((b) => b.home)
      .property((a) => a.street)
      .hasMaxLength(30),
  (m) =>
    m
      .entity(Race)
      .hasMany((r) => r.boats)
      .withMany((b) => b.races)
      .usingEntity((join) => join.toTable('entries')),
  (m) =>
    sails(m)
      .hasForeignKey((s) => s.rigged)
      .hasPrincipalKey((b) => b.code),
  (m) => sails(m).isRequired(),
  (m) => boat(m).onDelete(DeleteBehavior.Restrict),
  (m) => boat(m).hasConstraintName('rigged_on'),
];

function describeModel(model: Model): unknown {
  const paths = (list: readonly { path: string }[]) => list.map(({ path }) => path);
  return model.entityTypes.map((type) => ({
    table: type.table,
    columns: type.properties.map((p) => [p.path, p.columnName, p.storeType, p.isColumnNullable, p.identity]),
    keys: type.keys.map((key) => [paths(key.properties), key.placements]),
    foreignKeys: type.foreignKeys.map((key) => [
      paths(key.properties),
      key.deleteBehavior,
      key.isRequired,
      key.placements,
    ]),
    indexes: type.indexes.map((index) => [paths(index.properties), index.isUnique, index.filter, index.placements]),
  }));
}

const modelOf = (calls: typeof CALLS) =>
  build({ boats: Boat, yachts: Yacht, sails: Sail }, (model) => calls.map((call) => call(model)));

test('fluent calls for different settings give the same model in any order', () => {
  fc.assert(
    fc.property(fc.shuffledSubarray(CALLS, { minLength: 8 }), (shuffled) => {
      const inOrder = CALLS.filter((call) => shuffled.includes(call));
      expect(describeModel(modelOf(shuffled))).toEqual(describeModel(modelOf(inOrder)));
    }),
    { seed: 4, numRuns: 150 },
  );
});

test('of two calls for one setting the later stands, whichever class of a hierarchy each was made on', () => {
  const onBase = (m: ModelBuilder) => m.entity(Boat).property('name').hasMaxLength(1);
  const onDerived = (m: ModelBuilder) => m.entity(Yacht).property('name').hasMaxLength(2);
  expect(propertyOf(modelOf([onBase, onDerived]), 'Boat.name').maxLength).toBe(2);
  expect(propertyOf(modelOf([onDerived, onBase]), 'Boat.name').maxLength).toBe(1);
});
