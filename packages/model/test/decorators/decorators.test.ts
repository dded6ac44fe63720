import * as keelson from '@keelson/model';
import { DataType, Index, MaxLength, Range, RegularExpression, Required, StringLength } from '@keelson/model';
import ts from 'typescript';
import { build, columnsOf, namesOf, problemsOf, propertyOf, typeOf } from '../support/build';

test.each([true, false])(
  'decorators give the same model when experimentalDecorators is %s',
  (experimentalDecorators) => {
    const source = `
    const { Column, Index, Key, MaxLength, Table } = keelson;
    class Audited { @MaxLength(40) @Column({ type: 'varchar' }) by; }
    @Table('fleet') @Index('name', { unique: true })
    class Boat extends Audited { @Key() @Column({ type: 'uuid' }) code; @MaxLength(1) @MaxLength(9) name = ''; }
    class Dock extends Audited { id = 0; }`;
    const { outputText } = ts.transpileModule(source, {
      compilerOptions: { experimentalDecorators, target: ts.ScriptTarget.ES2022 },
    });
    const model = build(new Function('keelson', `${outputText}; return { boats: Boat, docks: Dock };`)(keelson));
    expect(columnsOf(model, 'Boat')).toEqual([
      'code uuid not null',
      'by varchar(40) not null',
      'name character varying(9) not null',
    ]);
    expect(namesOf(typeOf(model, 'Boat').indexes)).toEqual(['IX_fleet_name']);
    expect(columnsOf(model, 'Dock')).toEqual(['id integer not null', 'by varchar(40) not null']);
  },
);

test('a misspelt member is refused with the closest name', () => {
  @Index('nmae' as 'name')
  class Boat {
    id = 0;
    name = '';
  }
  expect(problemsOf({ boats: Boat })).toEqual([
    expect.stringMatching(/Boat .*decorators\.test\.ts:\d+.*'nmae'.*Did you mean 'name'/),
  ]);
});

test('a decorator on a static member is refused', () => {
  expect(() => MaxLength(1)(class {}, 'count')).toThrow(/neither static nor #private/);
});

describe('validating decorators', () => {
  class Sailor {
    id = 0;
    @Required({ message: 'Who?' }) @StringLength(5, { minimumLength: 2, message: 'Two to five.' }) name = '';
    @Range('0.1', '12345678901234567890.5') fee = '';
    @RegularExpression(/a|ab/gm) code = '';
    @DataType('email') email = '';
    @DataType('creditCard') card = '';
  }
  const rulesOf = (member: string) => propertyOf(build({ sailors: Sailor }), `Sailor.${member}`).rules;

  test.each([
    ['name', ['ab'], ['a', '😀']],
    ['fee', ['0.10', '12345678901234567890.5'], ['0.09', '-1', '12345678901234567890.51', 'NaN']],
    ['code', ['a', 'ab', 'ab'], ['abc', 'x\na']],
    ['email', ['a@b.org'], ['a', 'a@b@c']],
    ['card', ['4111 1111 1111 1111'], ['4111 1111 1111 1112']],
  ])('check %s', (member, good, bad) => {
    const { test } = rulesOf(member).at(-1)!;
    expect([...good, ...bad].filter((value) => test!(value))).toEqual(good);
  });

  test('keep their custom messages, unless a fluent call replaces the limit', () => {
    expect(rulesOf('name').map(({ message }) => message)).toEqual(['Who?', 'Two to five.', 'Two to five.']);
    const model = build({ sailors: Sailor }, (m) => m.entity(Sailor).property('name').hasMaxLength(9));
    expect(propertyOf(model, 'Sailor.name').rules.map(({ name }) => name)).toEqual(['required', 'minLength']);
  });
});
