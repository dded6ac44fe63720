import { Column, Key, Navigation, Owned } from '@keelson/model';
import { build, columnsOf, problemsOf, propertyOf } from '../support/build';

const Foreign = (): PropertyDecorator => () => {};

test("another library's decorator tells the type of a column, a key, a reference and an owned value", () => {
  @Owned()
  class Address {
    @Foreign() street!: string;
  }
  class Company {
    @Foreign() id!: bigint;
    @Foreign() address!: Address;
  }
  class Person {
    @Foreign() id!: number;
    @Foreign() email!: string;
    @Foreign() company!: Company;
  }
  const model = build({ people: Person }, undefined, (c) => c.properties(String).haveMaxLength(9));
  expect(columnsOf(model, 'Person')).toEqual([
    'id integer not null',
    'email character varying(9) not null',
    'companyId bigint not null',
  ]);
  expect(columnsOf(model, 'Company')).toEqual(['id bigint not null', 'address_street character varying(9) not null']);
});

test('it changes no column that had its type from elsewhere', () => {
  class Owner {
    @Key() @Column({ type: 'bigint' }) id!: bigint;
  }
  class Pet {
    @Key() id!: number;
    @Foreign() ownerId!: number;
    @Foreign() code!: number;
    @Navigation(() => Owner) owner!: Owner;
  }
  const model = build({ pets: Pet }, (m) => m.entity(Pet).property('code').hasColumnType('text'));
  expect(columnsOf(model, 'Pet')).toEqual(['id integer not null', 'ownerId bigint not null', 'code text not null']);
});

test('it decides between the two member types that a column suits', () => {
  class Sale {
    @Key() id!: number;
    @Foreign() price!: number;
    @Foreign() day!: Date;
  }
  const model = build({ sales: Sale }, (m) => {
    m.entity(Sale).property('price').hasColumnType('numeric(5,2)');
    m.entity(Sale).property('day').hasColumnType('date');
  });
  expect(['Sale.price', 'Sale.day'].map((name) => propertyOf(model, name).valueType.kind)).toEqual([
    'numeric',
    'timestamp',
  ]);
});

test('a decorated member without any design:type is told about emitDecoratorMetadata', () => {
  class Boat {
    id = 0;
    name!: string;
    @Column() either!: string | number;
  }
  Column()(Boat.prototype, 'name');
  const [name, either] = problemsOf({ boats: Boat });
  expect(name).toMatch(/Boat\.name is unknown.*emitDecoratorMetadata.*tsx/);
  expect(either).not.toContain('emitDecoratorMetadata');
});
