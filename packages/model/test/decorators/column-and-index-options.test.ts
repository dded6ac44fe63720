import { Annotation, Check, Column, DataType, Index, Key } from '@keelson/model';
import { build, columnsOf, problemsOf, propertyOf, typeOf } from '../support/build';

@Check('ck_length', '"length" > 0')
@Index('name', 'length', {
  where: 'not sold',
  include: ['rig'],
  method: 'btree',
  operators: ['text_pattern_ops', undefined],
})
class Boat {
  @Key() id!: number;
  @Column({ collation: 'C' }) name!: string;
  @Column({ default: 0 }) length!: number;
  @Column({ default: false }) sold!: boolean;
  @Column({ defaultSql: 'now()' }) builtAt!: Date;
  @Column({ computed: '"length" * 2' }) @Check('ck_beam', 'beam < 99') beam!: number;
  @Column({ enum: ['sloop', 'ketch'] }) rig!: 'sloop' | 'ketch';
  @Column({ enum: [1, 2] }) masts!: 1 | 2;
}

test('the options of @Column, @Index and @Check mean what the fluent calls do', () => {
  const model = build({ boats: Boat });
  const boat = typeOf(model, 'Boat');
  expect(Object.fromEntries(boat.properties.map((property) => [property.name, property]))).toMatchObject({
    name: { collation: 'C' },
    length: { defaultValue: 0, valueGenerated: 'onAdd' },
    sold: { defaultValue: false },
    builtAt: { defaultValueSql: 'now()' },
    beam: { computedColumnSql: '"length" * 2', valueGenerated: 'onAddOrUpdate' },
    rig: { valueType: { allowedValues: ['sloop', 'ketch'] } },
    masts: { valueType: { kind: 'integer', allowedValues: [1, 2] } },
  });
  const [index] = boat.indexes;
  expect([index?.filter, index?.method, index?.operators]).toEqual([
    'not sold',
    'btree',
    ['text_pattern_ops', undefined],
  ]);
  expect(index?.includedProperties.map(({ name }) => name)).toEqual(['rig']);
  expect(boat.checkConstraints.map(({ sql }) => sql)).toEqual(['beam < 99', '"length" > 0']);
});

test('a fluent check replaces a decorator of the same name, and explain shows both', () => {
  const model = build({ boats: Boat }, (m) => m.entity(Boat).hasCheckConstraint('ck_beam', 'true'));
  expect(typeOf(model, 'Boat').checkConstraints[0]?.sql).toBe('true');
  expect(model.explain('Boat')).toMatch(/"ck_beam"\n +sql +true +fluent.*\n +beam < 99 +annotation.*overridden/);
});

test('members that share an index each give their operator class, and must agree on the rest', () => {
  const indexed = (where: string) => {
    class Sail {
      @Key() id!: number;
      @Index({ name: 'ix', order: 1, where: 'id > 0' }) maker!: string;
      @Index({ name: 'ix', order: 2, where, operators: ['text_pattern_ops'] }) cloth!: string;
    }
    return { sails: Sail };
  };
  const [index] = typeOf(build(indexed('id > 0')), 'Sail').indexes;
  expect([index?.filter, index?.operators]).toEqual(['id > 0', [undefined, 'text_pattern_ops']]);
  expect(problemsOf(indexed('id > 1'))).toEqual([expect.stringContaining('disagree on `where`')]);
});

test('a describing @DataType can be read, and changes neither the column nor the rules', () => {
  class User {
    @Key() id!: number;
    @DataType('password') secret!: string;
    @DataType('date') born!: Date;
  }
  const model = build({ users: User });
  expect(columnsOf(model, 'User').slice(1)).toEqual(['secret text not null', 'born timestamp with time zone not null']);
  const { dataType, rules } = propertyOf(model, 'User.secret');
  expect([dataType, rules]).toEqual(['password', []]);
});

test('every value of a repeated annotation can be read, the winner first', () => {
  @Annotation('role', 'admin')
  @Annotation('role', 'clerk')
  class Ledger {
    @Key() id!: number;
  }
  const { annotations } = typeOf(build({ ledgers: Ledger }), 'Ledger');
  expect([annotations.get('role'), annotations.getAll('role'), annotations.getAll('none')]).toEqual([
    'admin',
    ['admin', 'clerk'],
    [],
  ]);
});
