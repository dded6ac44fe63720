import type { QualifiedName, SequenceSchema } from '@keelson/schema';
import type { Plan } from '../plan/plan';
import type { Call, Chain } from './calls';

/** The statements for what lies outside tables: extensions, enums and sequences. */
export function databaseObjects({ extensions, enums, sequences }: Plan): Chain[] {
  return [
    ...extensions.map((name): Chain => [['hasPostgresExtension', name]]),
    ...enums.map(
      ({ source }): Chain => [['hasPostgresEnum', source.name, source.labels, ...nameArguments(source).slice(1)]],
    ),
    ...sequences.map(sequenceChain),
  ];
}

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
