import { readFileSync } from 'node:fs';
import { Column, MaxLength, Navigation, type Ref } from '@keelson/model';
import { build } from '../support/build';

class Boat {
  id = 0;
  @MaxLength(100) name = '';
  @Column({ type: 'numeric' }) price = '';
  @Navigation(() => Boat) tender!: Ref<Boat>;
}
const model = build({ boats: Boat }, (m) => {
  const name = m.entity(Boat).property('name');
  name.hasMaxLength(200);
});

test('each value has its source, file and line, and what it overrode', () => {
  const setting = model
    .explain('Boat.name', { format: 'json' })[0]!
    .settings.find(({ setting }) => setting === 'maxLength')!;
  const lineOf = ({ file, line }: { file?: string; line?: number }) =>
    readFileSync(file!, 'utf8').split('\n')[line! - 1];
  expect(setting).toMatchObject({ value: 200, source: 'fluent', overridden: [{ value: 100, source: 'annotation' }] });
  expect(setting.file).toBe('packages/model/test/explain/explain.test.ts');
  expect(lineOf(setting)).toContain('hasMaxLength(200)');
  expect(lineOf(setting.overridden[0]!)).toContain('@MaxLength(100)');
});

test('the text lists the column and then its settings', () => {
  expect(model.explain('Boat.name')).toMatch(
    /^Boat\.name {2}"name" varchar\(200\) not null\n {2}maxLength +200 +fluent +\S+:\d+\n +100 +annotation +\S+:\d+ +overridden\n {2}required +true +convention/,
  );
});

test('a navigation is explained with its relationship, and the whole model is plain JSON', () => {
  expect(model.explain('Boat.tender')).toMatch(/onDelete +Cascade +convention +the relationship is required/);
  const all = model.explain(undefined, { format: 'json' });
  expect(JSON.parse(JSON.stringify(all))).toEqual(all);
});

test('an unknown class or member gets the closest name', () => {
  expect(() => model.explain('Bota')).toThrow("Did you mean 'Boat'?");
  expect(() => model.explain('Boat.nam')).toThrow("Did you mean 'name'?");
});

test('what is legal but probably not meant is a warning', () => {
  expect(model.warnings.map(({ code }) => code)).toEqual([
    'annotation-overridden',
    'self-reference-cascade',
    'decimal-without-precision',
  ]);
});
