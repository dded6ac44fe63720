import { onlineSteps } from '../online/online-steps';
import type { Operation } from '../operations/operation';
import { lossesOf } from '../operations/risks';
import type { StoredModel } from '../snapshot/stored-model';
import { additionsToRecord, strandedData } from './content-steps';
import { type FillAnswer, type FillQuestion, Fills } from './fills';
import { lockWarningsOf, securityWarningsOf } from './lock-warnings';
import { matchModels, nameTakeovers, reversedMatch } from './match-models';
import { Matcher, type Rename, type RenameQuestion } from './matcher';
import {
  type ConvertQuestion,
  convertQuestionsOf,
  lostMeanings,
  meaningsToRecord,
  newRestrictions,
} from './meaning-changes';
import { stepsWithObjects } from './object-steps';
import { retargetedReferences } from './retargeted-references';
import { staleComputedColumns } from './stale-computed-columns';

/** What a person has said about a change. */
export interface Answers {
  readonly renames?: readonly Rename[];
  readonly fills?: readonly FillAnswer[];
  /** The columns and JSON members whose stored values are to follow their enum's members. */
  readonly conversions?: readonly string[];
  /** Asks for the forms that let traffic through. */
  readonly online?: boolean;
}

/** The way between two models. While questions are open, the steps drop and add, and fill nothing. */
export interface ModelDiff {
  readonly up: readonly Operation[];
  readonly down: readonly Operation[];
  readonly renameQuestions: readonly RenameQuestion[];
  readonly fillQuestions: readonly FillQuestion[];
  readonly convertQuestions: readonly ConvertQuestion[];
  /** Columns for which `down` has no value, so that it fails on a table with rows. */
  readonly unfilledOnDown: readonly FillQuestion[];
  readonly unusedRenames: readonly Rename[];
  readonly unusedFills: readonly FillAnswer[];
  readonly unusedConversions: readonly string[];
  /** What `up` destroys or leaves out of reach, a sentence each. */
  readonly losses: readonly string[];
  /** Steps of `up` that lock or rewrite a table, or that may not be what was meant. */
  readonly warnings: readonly string[];
  /** Whether some of those warnings are about locks, of which an online migration might be free. */
  readonly isSlowUnderLock: boolean;
  /** Changes that have no step, and still call for a new snapshot. */
  readonly notes: readonly string[];
}

export function diffModels(
  from: StoredModel,
  to: StoredModel,
  { renames = [], fills = [], conversions, online }: Answers = {},
): ModelDiff {
  const matcher = new Matcher(renames, conversions);
  // Copies, since things are told apart by identity and the two sides may share objects.
  const match = matchModels(copy(from), copy(to), matcher);
  const back = reversedMatch(match);
  const upFills = new Fills(fills, match);
  const up = copy(stepsWithObjects(match, upFills, false));
  const downFills = new Fills(
    fills.filter((answer) => !upFills.used.has(answer)),
    back,
  );
  const down = copy(stepsWithObjects(back, downFills, true));
  const [liveUp, liveDown] = online ? [onlineSteps(up, match.tables.pairs), onlineSteps(down, back.tables.pairs)] : [];
  const lockWarnings = lockWarningsOf(up);
  const references = retargetedReferences(match);
  return {
    up: copy(liveUp?.steps ?? up),
    down: copy(liveDown?.steps ?? down),
    isSlowUnderLock: !online && lockWarnings.length > 0,
    renameQuestions: matcher.questions,
    fillQuestions: upFills.questions,
    unfilledOnDown: downFills.questions,
    convertQuestions: convertQuestionsOf(match.meanings),
    unusedConversions: matcher.unusedConversions,
    unusedRenames: matcher.unusedRenames,
    unusedFills: fills.filter((answer) => !upFills.used.has(answer) && !downFills.used.has(answer)),
    losses: [...strandedData(match), ...lostMeanings(match.meanings), ...references.losses, ...lossesOf(up)],
    warnings: [
      ...nameTakeovers(match),
      ...newRestrictions(match.meanings),
      ...staleComputedColumns(match),
      ...(liveUp ? [...liveUp.obstacles, ...securityWarningsOf(up)] : lockWarnings),
    ],
    notes: [...additionsToRecord(match), ...meaningsToRecord(match.meanings), ...references.notes],
  };
}

/** Whether the models differ in anything that a migration must record. */
export function hasChanges({ up, losses, notes }: ModelDiff): boolean {
  return up.length > 0 || losses.length > 0 || notes.length > 0;
}

/** Also leaves out whatever is `undefined`. */
function copy<T>(value: T): T {
  return JSON.parse(JSON.stringify(value));
}
