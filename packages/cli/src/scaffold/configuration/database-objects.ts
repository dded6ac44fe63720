import type { QualifiedName, SequenceSchema } from '@keelson/schema';
import type { Plan } from '../plan/plan';
import { kindOf } from '../reading/things';
import type { Call, Chain } from './calls';
import { objectCalls } from './object-calls';

/** The statements for what belongs to no class, in groups. Without `isFinal`, only those that conventions look at. */
export function databaseObjects(
  { extensions, extensionSchemas, enums, sequences, objects }: Plan,
  isFinal: boolean,
): Map<string, Chain[]> {
  const groups = new Map<string, Chain[]>([
    [
      'extensions',
      extensions.map((name) => [
        ['hasPostgresExtension', ...nameArguments({ name, schema: extensionSchemas?.[name] })],
      ]),
    ],
    [
      'enums',
      enums.map(({ source }) => [['hasPostgresEnum', source.name, source.labels, ...nameArguments(source).slice(1)]]),
    ],
    ['sequences', sequences.map(sequenceChain)],
    ['domains', []],
    ['functions', []],
    ['objects', []],
  ]);
  for (const object of objects) {
    const group = GROUPS[kindOf(object)] ?? 'objects';
    if (isFinal || group === 'domains') groups.get(group)?.push(...objectCalls(object).map((call) => [call]));
  }
  return new Map([...groups].filter(([, chains]) => chains.length > 0));
}

const GROUPS: Readonly<Record<string, string>> = {
  domain: 'domains',
  function: 'functions',
  procedure: 'functions',
  aggregate: 'functions',
};

/** The name, and the schema unless it is the default one. */
export function nameArguments({ name, schema }: QualifiedName): string[] {
  return schema === undefined ? [name] : [name, schema];
}

function sequenceChain(sequence: SequenceSchema): Chain {
  const { type, start, increment, min, max, cycle } = sequence;
  const numeric = (method: string, text: string | undefined, usual?: string): Call[] => {
    if (text === undefined || text === usual) return [];
    return [[method, Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)]];
  };
  return [
    ['hasSequence', ...nameArguments(sequence)],
    ...(type === 'bigint' ? [] : [['hasType', type] as const]),
    // Where bounds or a falling direction could move the usual start, it is spelled out.
    ...numeric('startsAt', start, min === undefined && !increment.startsWith('-') ? '1' : undefined),
    ...numeric('incrementsBy', increment, '1'),
    ...numeric('hasMin', min),
    ...numeric('hasMax', max),
    ...(cycle ? [['isCyclic'] as const] : []),
  ];
}
