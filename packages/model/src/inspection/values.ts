import type { MemberDraft, Storage } from '../drafts/member-draft';
import type { ModelDraft } from '../drafts/model-draft';
import { defaultStoreType, javaScriptTypeOf } from '../member-types/column-types';
import type { ValueKind } from '../metadata/value-type';
import type { Contradiction, DeclaredMember } from './declared-member';

/** The kinds that look like a plain string or number at run time. */
const HIDDEN_KINDS: readonly ValueKind[] = ['decimal', 'uuid', 'dateOnly', 'double', 'json'];

/** What `property(name, type)` takes for the kinds that a column type alone may not tell. */
const RUN_TIME_NAMES: Partial<Record<ValueKind, string>> = {
  string: 'String',
  integer: 'Number',
  bigint: 'BigInt',
  boolean: 'Boolean',
  timestamp: 'Date',
};

/** Compares the kind of value that a member is declared to hold with the kind that is stored and read. */
export function compareValues(
  model: ModelDraft,
  member: MemberDraft,
  declared: DeclaredMember,
): Contradiction | undefined {
  const { role, storage, settings } = member;
  if (role !== 'property') return compareTarget(model, member, declared);
  if (!storage || !declared.kind || settings.get('rowVersion') || settings.winner('conversion')) return undefined;
  const { kind, isArray } = storage.valueType;
  if (kind === 'json') return undefined;
  const stored = `its column is ${storage.storeType}`;
  const isChosen = settings.winner('columnType') !== undefined;

  if (isArray !== (declared.array === true) && declared.kind !== 'json') {
    return { problem: stored, remedy: `Use ${decoratorFor(declared)}` };
  }
  if (HIDDEN_KINDS.includes(declared.kind) && !isChosen && !holds(kind, declared.kind)) {
    return { problem: stored, remedy: `Add ${decoratorFor(declared)}` };
  }
  if (!storage.converter && declared.kind !== 'json' && javaScriptTypeOf(kind) !== javaScriptTypeOf(declared.kind)) {
    const type = RUN_TIME_NAMES[declared.kind] ?? `'${declared.kind}'`;
    const call = `property('${member.name}', ${declared.array ? `[${type}]` : type})`;
    return {
      problem: `${stored}, which is read as a ${javaScriptTypeOf(kind).replace('timestamp', 'Date')}`,
      remedy: `Use ${decoratorFor(declared)}, or keep the column and give the member's type with ${call}`,
    };
  }
  return compareChoices(member, storage, declared);
}

function holds(stored: ValueKind, declared: ValueKind): boolean {
  return stored === declared || (declared === 'double' && stored === 'numeric');
}

function compareChoices(
  member: MemberDraft,
  { valueType }: Storage,
  declared: DeclaredMember,
): Contradiction | undefined {
  if (!declared.enum || member.principal || member.type.root.discriminator === member) return undefined;
  const known = member.declared.enum ? Object.values(member.declared.enum.members) : valueType.allowedValues;
  const wanted = Object.values(declared.enum.members);
  const remedy = `@Column({ enum: ${enumSource(declared.enum)} })`;
  if (!known) return { problem: 'any other value is saved and read too', remedy: `Add ${remedy}` };
  if (known.every((value) => wanted.includes(value)) && wanted.every((value) => known.includes(value)))
    return undefined;
  return { problem: `the values that it takes are ${known.map(literal).join(', ')}`, remedy: `Use ${remedy}` };
}

function compareTarget(model: ModelDraft, member: MemberDraft, declared: DeclaredMember): Contradiction | undefined {
  if (declared.className === undefined) return undefined;
  if (member.isCollection !== (declared.array === true)) {
    return {
      problem: `it is mapped as ${member.isCollection ? 'a collection' : 'one object'}`,
      remedy: `Use ${decoratorFor(declared)}`,
    };
  }
  if (isUnrelated(model, member, declared.className)) {
    return { problem: `it leads to ${member.target?.name}`, remedy: `Use ${decoratorFor(declared)}` };
  }
  if (!declared.set || member.isSet) return undefined;
  return { problem: 'it is loaded as an array', remedy: `Give it the initial value new Set<${declared.className}>()` };
}

/** Whether the declared class is another one of the model, which neither extends the target nor is extended by it. */
function isUnrelated({ types }: ModelDraft, { target }: MemberDraft, className: string): boolean {
  const actual = target?.shape;
  if (!actual || actual.chain.some(({ name }) => name === className)) return false;
  const namesakes = types.flatMap(({ shape }) => (shape?.class.name === className ? shape : []));
  return namesakes.length > 0 && !namesakes.some(({ chain }) => chain.includes(actual.class));
}

/** The decorator that says all of a declared type but `?` and `| null`. */
export function decoratorFor({ kind, className, array, enum: choices }: DeclaredMember): string {
  if (className !== undefined) return `@Navigation(() => ${array ? `[${className}]` : className})`;
  if (!kind) return '@Column()';
  const element = defaultStoreType(kind, { maxLength: undefined, precision: undefined, scale: undefined });
  const type = `type: '${element}${array ? '[]' : ''}'`;
  return `@Column({ ${choices ? `${type}, enum: ${enumSource(choices)}` : type} })`;
}

/** In a union of literals each value names itself, and the alias does not exist at run time. */
function enumSource({ name, members }: NonNullable<DeclaredMember['enum']>): string {
  const isUnion = Object.entries(members).every(([key, value]) => key === String(value));
  return name === undefined || isUnion ? `[${Object.values(members).map(literal).join(', ')}]` : name;
}

function literal(value: string | number): string {
  return typeof value === 'number' ? String(value) : `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
}
