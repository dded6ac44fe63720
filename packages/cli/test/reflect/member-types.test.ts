import { classesIn, reflectBoat } from './reflected';

const PRELUDE = `
import type { DateOnly, Decimal, Double, Json, Ref, Uuid } from 'keelson/model';
enum Rig { Sloop, Ketch = 5, Yawl }
enum Flag { Red = 'r', Blue = 'b', Crimson = 'r' }
const enum Side { Port = -1, Starboard = 1 }
enum Mixed { A = 1, B = 'b' }
enum Ratio { Half = 0.5, Whole = 1 }
enum Computed { A = 'abc'.length }
enum Lone { Only = 'only' }
type Earlier = 'moored' | 'adrift';
type Status = 'sailing' | 'adrift' | 'moored';
const SIZES = ['small', 'medium', 'large'] as const;
type Money = Decimal;
type BoatId = number & { readonly __brand: 'BoatId' };
declare const brand: unique symbol;
type Token = Uuid & { [brand]: true };
interface Spec { beam: number }
export class Sail { id!: number }
export class Oar { id!: number }
class Secret { id!: number }
`;

const labels = (...names: string[]): object => Object.fromEntries(names.map((name) => [name, name]));

const CASES: [declaration: string, expected: object][] = [
  ['!: string', { kind: 'string' }],
  ['?: number', { kind: 'integer', optional: true }],
  ['!: bigint | null', { kind: 'bigint', nullable: true }],
  ['!: boolean | null | undefined', { kind: 'boolean', nullable: true, optional: true }],
  [' = new Date()', { kind: 'timestamp' }],
  [' = 3n', { kind: 'bigint' }],
  [" = 'x' as string | null", { kind: 'string', nullable: true }],
  ['!: Uint8Array', { kind: 'bytes' }],
  [' = Buffer.alloc(0)', { kind: 'bytes', buffer: true }],
  ['!: Double', { kind: 'double' }],
  ['?: Money', { kind: 'decimal', optional: true }],
  ['!: DateOnly[]', { kind: 'dateOnly', array: true }],
  ['!: BoatId', { kind: 'integer' }],
  ['!: Token', { kind: 'uuid' }],
  [`!: \`\${string}@\${string}\``, { kind: 'string' }],
  ["!: 'a' | (string & {})", { kind: 'string' }],
  ['!: Json', { kind: 'json', nullable: true }],
  ['!: Json<Spec>', { kind: 'json' }],
  ['!: Json<Spec[]>', { kind: 'json' }],
  ['!: Json<Spec>[]', { kind: 'json', array: true }],
  ['!: Json<Spec | string | boolean | null>', { kind: 'json', nullable: true }],
  ['!: Json<Record<string, unknown>>', { kind: 'json' }],
  ['!: Json<Double>', { kind: 'json' }],
  ['!: Json<Sail>', { kind: 'json' }],
  ['!: Json<{}>', { kind: 'json' }],
  ['!: readonly string[]', { kind: 'string', array: true }],
  ['!: ReadonlyArray<number | null> | null', { kind: 'integer', array: true, nullableElements: true, nullable: true }],
  ['!: Rig', { kind: 'integer', enum: { name: 'Rig', members: { Sloop: 0, Ketch: 5, Yawl: 6 } } }],
  [' = Rig.Ketch', { kind: 'integer', enum: { name: 'Rig', members: { Sloop: 0, Ketch: 5, Yawl: 6 } } }],
  ['!: Rig.Yawl | Rig.Sloop', { kind: 'integer', enum: { name: 'Rig', members: { Sloop: 0, Yawl: 6 } } }],
  [
    '?: Flag',
    { kind: 'string', optional: true, enum: { name: 'Flag', members: { Red: 'r', Blue: 'b', Crimson: 'r' } } },
  ],
  ['!: Side[]', { kind: 'integer', array: true, enum: { name: 'Side', members: { Port: -1, Starboard: 1 } } }],
  ['!: Lone', { kind: 'string', enum: { name: 'Lone', members: { Only: 'only' } } }],
  ['!: Ratio', { kind: 'double' }],
  ['!: Computed', { kind: 'integer' }],
  ['!: 1 | 2 | 3', { kind: 'integer' }],
  ['!: Earlier', { kind: 'string', enum: { name: 'Earlier', members: labels('moored', 'adrift') } }],
  [
    '!: Status | null',
    { kind: 'string', nullable: true, enum: { name: 'Status', members: labels('sailing', 'adrift', 'moored') } },
  ],
  ['!: (typeof SIZES)[number]', { kind: 'string', enum: { members: labels('small', 'medium', 'large') } }],
  [`!: "it's" | '\\\\\\n'`, { kind: 'string', enum: { members: labels("it's", '\\\n') } }],
  ['?: Ref<Sail>', { class: 'Sail', optional: true }],
  ['!: readonly Readonly<Sail>[]', { class: 'Sail', array: true }],
  ['?: this', { class: 'Boat', optional: true }],
  ['!: Mixed', { unmappable: 'Mixed' }],
  ['?: Spec', { unmappable: 'Spec', optional: true }],
  ['!: string | number', { unmappable: 'string | number' }],
  ['!: Sail | Oar', { unmappable: 'Sail | Oar' }],
  ['!: Set<Sail>', { class: 'Sail', array: true, set: true }],
  ['!: ReadonlySet<Sail>', { class: 'Sail', array: true, set: true }],
  ['!: Set<string>', { unmappable: 'Set<string>' }],
  ['!: number[][]', { unmappable: 'number[][]' }],
  ['!: [number, number]', { unmappable: '[number, number]' }],
  ['!: any', { unmappable: 'any' }],
  ['!: unknown', { unmappable: 'unknown' }],
  [' = []', { unmappable: 'never[]' }],
  [' = null', { unmappable: 'null', nullable: true }],
  ['!: Secret', { unmappable: 'Secret (boat.ts does not export the class)' }],
  ["!: import('node:url').URL", { unmappable: expect.stringMatching(/^URL\b/) }],
];

describe('the type of a member', () => {
  let members: Record<string, any>;

  beforeAll(async () => {
    const body = CASES.map(([declaration], index) => `m${index}${declaration};`).join('\n');
    members = classesIn(await reflectBoat(`${PRELUDE}\nexport class Boat {\n${body}\n}`)).Boat.members;
  });

  it.each(CASES.map(([declaration, expected], index) => ({ declaration, expected, index })))(
    'is recorded for member$declaration',
    ({ expected, index }) => {
      expect(members[`m${index}`]).toEqual(expected);
      const order = (member: any): string[] => Object.keys(member.enum?.members ?? {});
      expect(order(members[`m${index}`])).toEqual(order(expected));
    },
  );
});
