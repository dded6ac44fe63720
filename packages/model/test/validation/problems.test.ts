import { type EntityTypeBuilder, type ModelBuilder, ModelError } from '@keelson/model';
import { build, problemsOf } from '../support/build';

class Boat {
  id = 0;
  name = '';
  masts = 0;
}
class Yacht extends Boat {}

test.each<[string, (boat: EntityTypeBuilder<Boat>, model: ModelBuilder) => unknown]>([
  ["Did you mean 'name'", (b) => b.property('nme' as 'name')],
  ['which is not mapped', (b) => b.ignore('name').hasIndex('name')],
  ['cannot be optional', (b) => b.property('id').isRequired(false)],
  ['maxLength of 0', (b) => b.property('name').hasMaxLength(0)],
  ['both defaultValue and defaultValueSql', (b) => b.property('name').hasDefaultValue('').hasDefaultValueSql("''")],
  ['a default that is not whole', (b) => b.property('masts').hasDefaultValue(1.5)],
  ['is an identity, but its column is text', (b) => b.property('name').useIdentityAlwaysColumn()],
  ['which a text column', (b) => b.property('masts').hasColumnType('text')],
  ['cannot tell an enum from a number', (b) => b.property('masts').hasConversion(String)],
  ['which Postgres keeps for itself', (b) => b.property('name').hasColumnName('ctid')],
  ['2 values for descending', (b) => b.hasIndex('name').isDescending(true, false)],
  ['is also that of a table', (b) => b.hasIndex('name').hasDatabaseName('boats')],
  ['has the same key as another', (b) => b.hasData(new Boat(), new Boat())],
  ['no value for masts', (b) => b.hasData({ id: 1, name: '' })],
  ['is also that of Boat', (b) => b.hasDiscriminator().hasValue('x').hasValue(Yacht, 'x')],
  ['Yacht has no discriminator value', (b, m) => [m.entity(Yacht), b.hasDiscriminator('kind', Number).hasValue(1)]],
  ['A query filter is set on Yacht', (_, m) => m.entity(Yacht).hasQueryFilter(() => true)],
  ['Give them the same type', (b) => b.hasOne(Boat).withMany().hasForeignKey('name')],
])('a wrong model is refused: %s', (words, configure) => {
  expect(problemsOf({ boats: Boat }, (m) => configure(m.entity(Boat), m))).toEqual([expect.stringContaining(words)]);
});

test('one error reports every problem', () => {
  const wrong = () => build({ boats: Boat }, (m) => m.entity(Boat).hasData({}).property('name').hasMaxLength(-1));
  expect(wrong).toThrow(ModelError);
  expect(wrong).toThrow(/2 problems\.\n- Boat\.name .*\n- A seed row of Boat/);
});
