import { Annotation, type Convention, DeleteBehavior, MaxLength, Navigation } from '@keelson/model';
import { build, columnsOf, propertyOf, typeOf } from '../support/build';

class Money {
  constructor(readonly cents: bigint) {}
}
const Audited = () => Annotation('audited', true);

@Audited()
class Boat {
  id = 0;
  name = '';
  @MaxLength(5) code = '';
}
class Sail {
  id = 0;
  @Navigation(() => Boat) boat!: Boat;
}

test('settings for a type reach all of its members, and lose to decorators', () => {
  class Fee extends Boat {
    amount = new Money(0n);
  }
  const model = build(
    { fees: Fee },
    (m) => m.entity(Fee).property('tax', 'decimal'),
    (c) => {
      c.properties(String).haveMaxLength(100);
      c.properties('decimal').havePrecision(18, 4);
      c.properties(Money).haveConversion({
        toDatabase: (m) => m.cents,
        fromDatabase: (cents) => new Money(cents),
        type: BigInt,
      });
    },
  );
  expect(columnsOf(model, 'Fee').slice(1)).toEqual([
    'name character varying(100) not null',
    'code character varying(5) not null',
    'amount bigint not null',
    'tax numeric(18,4)',
  ]);
});

test('a built-in convention can be removed', () => {
  const model = build({ sails: Sail }, undefined, (c) =>
    c.remove('foreignKeyIndex').remove('tableNameFromSet').remove('keyGeneration'),
  );
  expect(typeOf(model, 'Sail')).toMatchObject({ indexes: [], table: { name: 'Sail' } });
  expect(propertyOf(model, 'Sail.id').identity).toBeUndefined();
  expect(() => build({}, undefined, (c) => c.remove('keyDiscover' as never))).toThrow("Did you mean 'keyDiscovery'?");
});

test("a user's convention acts on their own decorator, beats the built-in ones and loses to fluent calls", () => {
  const house: Convention = {
    name: 'house rules',
    apply(model) {
      for (const { annotations, builder, foreignKeys, properties } of model.entityTypes) {
        if (annotations.get('audited')) builder.property('touchedAt', Date).isRequired();
        for (const key of foreignKeys) key.onDelete(DeleteBehavior.Restrict);
        for (const property of properties) property.builder.hasColumnName(`c_${property.name}`);
      }
    },
  };
  const model = build(
    { sails: Sail },
    (m) => m.entity(Sail).property('id').hasColumnName('mine'),
    (c) => c.add(house),
  );
  expect(columnsOf(model, 'Sail')).toEqual(['mine integer not null', 'c_boatId integer not null']);
  expect(columnsOf(model, 'Boat')).toContain('touchedAt timestamp with time zone not null');
  expect(typeOf(model, 'Sail').foreignKeys[0]?.deleteBehavior).toBe(DeleteBehavior.Restrict);
  expect(model.explain('Boat.touchedAt')).toContain('house rules');
});
