import {
  type ConvertQuestion,
  diffModels,
  type FillAnswer,
  type FillQuestion,
  type ModelDiff,
  type Rename,
  type RenameQuestion,
  type StoredModel,
} from '@keelson/migrations';
import { UsageError } from '../usage-error';
import { type Ask, choose, listed, shellWord } from './terminal';

/** The flags of `migrations add` that answer its questions. */
export interface AnswerFlags {
  readonly rename?: readonly string[];
  readonly fill?: readonly string[];
  readonly fillSql?: readonly string[];
  readonly skipFill?: readonly string[];
  readonly convert?: readonly string[];
  readonly online?: boolean;
  readonly allowDataLoss?: boolean;
}

/** The difference between two models with every question settled, by flags or by asking. Otherwise a refusal that lists the choices. */
export async function settleChanges(
  from: StoredModel,
  to: StoredModel,
  flags: AnswerFlags,
  ask: Ask | undefined,
): Promise<ModelDiff> {
  const renames = (flags.rename ?? []).map((text): Rename => {
    const [old, now] = split(text, '--rename', 'Old=New');
    return { from: old, to: now };
  });
  const fills = fillsIn(flags);
  const given = { renames: renames.length, fills: fills.length };
  const declined = new Set<string>();
  const conversions = [...(flags.convert ?? [])];
  const compare = (): ModelDiff => diffModels(from, to, { renames, fills, conversions, online: flags.online });
  const open = (diff: ModelDiff): RenameQuestion[] =>
    diff.renameQuestions.filter(({ kind, from: name }) => !declined.has(`${kind} ${name}`));

  let diff = compare();
  // An answer can raise new questions: a renamed table has columns to match.
  for (let [question] = open(diff); ask && question; [question] = open(diff)) {
    const rename = await askRename(ask, question);
    declined.add(`${question.kind} ${question.from}`);
    if (rename) renames.push(rename);
    diff = compare();
  }
  refuseUnused(diff);
  if (ask && diff.convertQuestions.length > 0) {
    for (const question of diff.convertQuestions)
      if (await askConvert(ask, question)) conversions.push(question.subject);
    diff = compare();
  }
  if (ask && (diff.losses.length === 0 || flags.allowDataLoss)) {
    for (const question of diff.fillQuestions) fills.push(await askFill(ask, question));
    diff = compare();
  }

  const refusals = [
    ...(flags.allowDataLoss ? [] : open(diff).map(renameRefusal)),
    ...(flags.allowDataLoss ? [] : diff.convertQuestions.map(convertRefusal)),
    ...(flags.allowDataLoss || diff.losses.length === 0 ? [] : [lossRefusal(diff, renames.slice(given.renames))]),
    ...(ask ? [] : diff.fillQuestions.map(fillRefusal)),
  ];
  if (refusals.length > 0) throw new UsageError(['No migration was written.', ...refusals].join('\n\n'));
  return diff;
}

function fillsIn({ fill = [], fillSql = [], skipFill = [] }: AnswerFlags): FillAnswer[] {
  return [
    ...fill
      .map((text) => split(text, '--fill', 'table.column=value'))
      .map(([column, value]) => ({ column, fill: value })),
    ...fillSql
      .map((text) => split(text, '--fill-sql', 'table.column=expression'))
      .map(([column, sql]) => ({ column, fillSql: sql })),
    ...skipFill.map((column) => ({ column })),
  ];
}

function split(text: string, flag: string, form: string): [string, string] {
  const at = text.indexOf('=');
  const mayBeEmpty = flag === '--fill';
  if (at < 1 || (at === text.length - 1 && !mayBeEmpty)) throw new UsageError(`${flag} takes ${form}, not '${text}'.`);
  return [text.slice(0, at), text.slice(at + 1)];
}

/** A flag that fits nothing is a slip, and going on would drop what it was meant to keep. */
function refuseUnused(diff: ModelDiff): void {
  const { unusedRenames, unusedFills, renameQuestions, fillQuestions } = diff;
  const [conversion] = diff.unusedConversions;
  if (conversion !== undefined) {
    const problem = `--convert ${conversion} fits no enum whose stored values change.`;
    throw new UsageError([problem, ...diff.convertQuestions.map(convertRefusal)].join('\n\n'));
  }
  const [rename] = unusedRenames;
  if (rename) {
    const flag = `--rename ${rename.from}=${rename.to}`;
    const problem = `${flag} fits nothing that is gone and nothing that is new.`;
    throw new UsageError([problem, ...renameQuestions.map(renameRefusal)].join('\n\n'));
  }
  const [fill] = unusedFills;
  if (fill) {
    const problem = `A fill is given for ${fill.column}, but no column of that name needs one.`;
    throw new UsageError([problem, ...fillQuestions.map(fillRefusal)].join('\n\n'));
  }
}

async function askRename(ask: Ask, { kind, from, candidates }: RenameQuestion): Promise<Rename | undefined> {
  const choices = [...candidates.map((to) => `Renamed to ${to}`), 'Not renamed: it is dropped'];
  const to = candidates[await choose(ask, `The ${kind} ${from} is gone. What became of it?`, choices)];
  return to === undefined ? undefined : { from, to };
}

async function askConvert(ask: Ask, { subject, moves }: ConvertQuestion): Promise<boolean> {
  const choices = ['Convert them, so that each row keeps its member', 'Leave them as they are'];
  return (
    (await choose(ask, `The stored values of ${subject} change (${moves}). What becomes of the rows?`, choices)) === 0
  );
}

function convertRefusal({ subject }: ConvertQuestion): string {
  return `To convert the rows of ${subject}, so that each keeps its member, give --convert ${shellWord(subject)}.`;
}

async function askFill(ask: Ask, question: FillQuestion): Promise<FillAnswer> {
  const { column } = question;
  const choices = ['A value', 'An SQL expression', 'Nothing: the migration fails if a row needs a value'];
  const choice = await choose(ask, `${fillNeed(question)} What do they get?`, choices);
  if (choice === 0) return { column, fill: await ask('Value, without quotes: ') };
  let fillSql = '';
  while (choice === 1 && fillSql === '') fillSql = (await ask('SQL: ')).trim();
  return fillSql === '' ? { column } : { column, fillSql };
}

function fillNeed({ column, type, reason }: FillQuestion): string {
  return reason === 'added'
    ? `${column} (${type}) is new and required, so existing rows need a value.`
    : `${column} (${type}) becomes required, so rows that hold null need a value.`;
}

function renameFlag({ from, to }: Rename): string {
  return `--rename ${shellWord(`${from}=${to}`)}`;
}

function renameRefusal({ kind, from, candidates }: RenameQuestion): string {
  return listed(`The ${kind} ${from} is gone, and may have been renamed. Give one of:`, [
    ...candidates.map((to) => renameFlag({ from, to })),
    '--allow-data-loss, if it was not renamed',
  ]);
}

function lossRefusal({ losses }: ModelDiff, answered: readonly Rename[]): string {
  const flags = [...answered.map(renameFlag), '--allow-data-loss'].join(' ');
  return `${listed('As it stands, the migration loses data:', losses)}
If that is meant, run the command again with ${flags}. You can then edit the migration to copy the data first.`;
}

function fillRefusal(question: FillQuestion): string {
  const { column } = question;
  return listed(`${fillNeed(question)} Give one of:`, [
    `--fill ${shellWord(`${column}=VALUE`)}`,
    `--fill-sql ${shellWord(`${column}=EXPRESSION`)}`,
    `--skip-fill ${shellWord(column)}, so that the migration fails if a row needs a value`,
  ]);
}
