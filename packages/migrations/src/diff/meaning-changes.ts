import { parseStoreType } from '@keelson/model';
import { type Operation, onTable, type Steps } from '../operations/operation';
import { type MeaningMatch, type Member, movesOf, type Place, relabelled } from './match-meanings';

/** Stored values that could follow their members, if a person agrees. */
export interface ConvertQuestion {
  readonly subject: string;
  /** Such as `Gold from 1 to 2`. */
  readonly moves: string;
}

export type Replacement = Omit<Steps['replaceValues'], 'table' | 'schema' | 'name'>;

/** The kinds whose JSON each kind can read, besides its own. */
const READS: Readonly<Record<string, readonly string[]>> = {
  string: ['uuid', 'dateOnly'],
  double: ['integer', 'numeric'],
  numeric: ['integer', 'double'],
  bigint: ['integer'],
  decimal: ['integer', 'double', 'numeric', 'bigint'],
};

const shown = ({ value }: Member): string => (typeof value === 'string' ? `'${value}'` : String(value));
const isList = ({ keys, column }: Place): boolean =>
  keys ? keys.at(-1) === null : parseStoreType(column.type).isArray;

/** What to replace the stored values with, unless one of them stands for two members that now part, or their form changes too. */
function replacementOf(match: MeaningMatch): Replacement | undefined {
  const { from, to, members, labels } = match;
  if (movesOf(match).length === 0 || !from.keys !== !to.keys || isList(from) !== isList(to)) return undefined;
  const text = (value: string | number): string => (to.keys ? JSON.stringify(value) : String(value));
  const pairs = members.pairs.map((pair) => [text(relabelled(pair.from, labels)), text(pair.to.value)] as const);
  const values = new Map(pairs);
  if (pairs.some(([old, now]) => values.get(old) !== now)) return undefined;
  // Afterwards, such rows could not be told from those of the member that takes their value.
  const taken = new Set(Object.values(to.meaning?.members ?? {}).map(text));
  const refuse = members.dropped.map(({ value }) => text(value)).filter((old) => taken.has(old) && !values.has(old));
  return {
    path: to.keys,
    array: (!to.keys && isList(to)) || undefined,
    values: Object.fromEntries(pairs.filter(([old, now]) => old !== now)),
    refuse: refuse.length > 0 ? refuse : undefined,
  };
}

/** The replacement that was agreed to. */
export function conversionOf(match: MeaningMatch): Replacement | undefined {
  return match.converts ? replacementOf(match) : undefined;
}

/** The steps that convert values inside JSON. Those of a plain column go with the change of its type. */
export function jsonConversionSteps(matches: readonly MeaningMatch[]): Operation[] {
  return matches.flatMap((match) => {
    const conversion = conversionOf(match);
    return conversion?.path
      ? {
          kind: 'replaceValues',
          ...onTable(match.to.table),
          name: match.to.column.name,
          ...conversion,
          checkUses: true,
        }
      : [];
  });
}

function describeMoves(match: MeaningMatch): string {
  return movesOf(match)
    .map(({ from, to }) => `${to.name} from ${shown(from)} to ${shown(to)}`)
    .join(', ');
}

export function convertQuestionsOf(matches: readonly MeaningMatch[]): ConvertQuestion[] {
  return matches.flatMap((match) =>
    !match.converts && replacementOf(match) ? { subject: match.subject, moves: describeMoves(match) } : [],
  );
}

/** Stored values that would come to mean something else, or nothing, a sentence each. The schema shows none of it. */
export function lostMeanings(matches: readonly MeaningMatch[]): string[] {
  return matches.flatMap((match) => [...unconverted(match), ...goneMembers(match), ...retyped(match)]);
}

function unconverted(match: MeaningMatch): string[] {
  const moves = movesOf(match);
  if (moves.length === 0 || conversionOf(match)) return [];
  const isNumbers = moves.every(({ from, to }) => typeof from.value === 'number' && typeof to.value === 'number');
  const remedy = replacementOf(match)
    ? 'Give the members their old values, or convert the rows.'
    : 'Convert them with SQL of your own.';
  return [
    `The enum in ${match.subject} is ${isNumbers ? 'renumbered' : 'stored differently'} (${describeMoves(match)}), so stored rows change their meaning. ${remedy}`,
  ];
}

function goneMembers({ subject, members, labels, to }: MeaningMatch): string[] {
  const now = Object.entries(to.meaning?.members ?? {});
  return members.dropped.flatMap((member) => {
    const isAlias = members.pairs.some(({ from }) => from.value === member.value);
    const value = String(relabelled(member, labels));
    // Postgres refuses to drop a label that a row holds.
    if (isAlias || (to.labels && !to.labels.includes(value))) return [];
    const [heir] = now.find(([, each]) => String(each) === value) ?? [];
    return `${member.name} is gone from the enum in ${subject}, so rows that hold it ${heir === undefined ? 'cannot be read' : `would read as ${heir}`}.`;
  });
}

function retyped({ subject, from, to }: MeaningMatch): string[] {
  const [old, now] = [from.meaning?.type, to.meaning?.type];
  const [hadEnum, hasEnum] = [from.meaning?.members !== undefined, to.meaning?.members !== undefined];
  if (old === undefined || now === undefined) {
    const isNumber = ({ column }: Place): boolean => parseStoreType(column.type).family === 'integer';
    const isAmiss = hadEnum !== hasEnum && isNumber(from) && parseStoreType(to.column.type).family === 'text';
    return isAmiss
      ? [
          `${subject} ${hasEnum ? 'becomes' : 'stops being'} an enum as it goes from numbers to text, so its rows get digits and not names.`,
        ]
      : [];
  }
  const [oldKind, kind] = [old, now].map((type) => type.replace('[]', '')) as [string, string];
  const isReadable = oldKind === kind || (hadEnum && hasEnum) || READS[kind]?.includes(oldKind);
  // Untyped JSON takes anything, and a list of plain values counts as that.
  if (now === 'json' || (isReadable && isList(from) === isList(to)) || (old === 'json' && now === 'enum[]')) return [];
  return [
    `${subject} goes from ${old} to ${now}, and the stored JSON is not converted, so rows that hold it may not be readable.`,
  ];
}

/** A place that had no enum may hold anything. */
export function newRestrictions(matches: readonly MeaningMatch[]): string[] {
  return matches.flatMap(({ subject, from, to }) =>
    to.meaning?.members && !from.meaning?.members && !to.labels
      ? `${subject} now takes only ${Object.values(to.meaning.members).join(', ')}. A row that holds anything else cannot be read.`
      : [],
  );
}

/** What needs no step, but must reach a snapshot, or a later change to it would pass unseen. */
export function meaningsToRecord(matches: readonly MeaningMatch[]): string[] {
  return matches.flatMap(({ subject, members, from, to }) => [
    ...members.added.map(({ name }) => `${name} is a new enum member in ${subject}.`),
    ...members.pairs.flatMap((pair) =>
      pair.from.name === pair.to.name ? [] : `${pair.from.name} is now called ${pair.to.name} in ${subject}.`,
    ),
    ...(!from.meaning?.members === !to.meaning?.members
      ? []
      : [`${subject} is ${to.meaning?.members ? 'now' : 'no longer'} an enum.`]),
    ...(from.meaning?.type && to.meaning?.type && from.meaning.type !== to.meaning.type
      ? [`${subject} now holds ${to.meaning.type}.`]
      : []),
  ]);
}
