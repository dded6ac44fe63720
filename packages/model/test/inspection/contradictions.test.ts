import { Column, type DeclaredMember, inspect, Key, Navigation } from '@keelson/model';
import { build } from '../support/build';

class Port {
  @Key() id!: number;
}
class Marina extends Port {}
class Sailor {
  @Key() id!: number;
}
class Boat {
  @Key() id!: number;
  @Navigation(() => Marina) home!: object;
  @Navigation(() => [Sailor]) crew!: object;
  @Column({ type: 'date[]' }) days: unknown[] = [];
}

function messagesFor(name: string, type: Partial<DeclaredMember>): string[] {
  const members = new Map([[name, { text: 'T', place: 'boat.ts:1', isField: true, ...type }]]);
  const inspection = inspect(build({ boats: Boat, ports: Port }));
  return inspection!.contradictions(new Map([[Boat, members]])).map(({ message }) => message);
}

test.each<[string, Partial<DeclaredMember>, string]>([
  ['home', { className: 'Sailor' }, 'it leads to Marina. Use @Navigation(() => Sailor).'],
  ['crew', { className: 'Sailor' }, 'it is mapped as a collection. Use @Navigation(() => Sailor).'],
  ['crew', { className: 'Sailor', array: true, set: true }, 'Give it the initial value new Set<Sailor>().'],
  ['days', { kind: 'timestamp', array: true }, "give the member's type with property('days', [Date])."],
])('%s declared as %j is a contradiction', (name, type, remedy) => {
  expect(messagesFor(name, type)).toEqual([expect.stringContaining(remedy)]);
});

test('a reference may be declared as a base of its class', () => {
  expect(messagesFor('home', { className: 'Port' })).toEqual([]);
});
