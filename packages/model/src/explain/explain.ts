import type { MemberDraft } from '../drafts/member-draft';
import type { ModelDraft } from '../drafts/model-draft';
import type { TypeDraft } from '../drafts/type-draft';
import { didYouMean } from '../errors/did-you-mean';
import { ModelError } from '../errors/model-error';
import type { ExplainedSetting, ExplainedSubject, ExplainedValue } from '../metadata/model';
import type { EntityClass } from '../metadata/value-type';
import { locate } from '../precedence/call-site';
import type { Claim } from '../precedence/claim';
import { isDeclaration } from '../sql-objects/declaration';
import { describeValue } from './describe-value';
import { type Subject, subjectsOf } from './subjects';

/** Each setting of the model, a class or a member, with who set it and what that overrode. */
export function explain(model: ModelDraft, target: string | EntityClass | undefined): ExplainedSubject[] {
  const subjects = subjectsOf(model);
  return (target === undefined ? subjects : subjects.filter(matcherFor(model, target))).map(
    ({ name, summary, ranked }) => ({
      subject: name,
      summary,
      settings: ranked()
        .filter(isWorthShowing)
        .map((claims) => explainSetting(model, claims)),
    }),
  );
}

function matcherFor(model: ModelDraft, target: string | EntityClass): (subject: Subject) => boolean {
  const [name = '', ...path] = typeof target === 'string' ? target.split('.') : [model.shapes.nameOf(target)];
  const entities = model.types.filter(({ owner }) => !owner);
  const types = entities.filter((type) =>
    typeof target === 'string' ? type.name === name : type.shape?.class === target,
  );
  if (types.length === 0) {
    throw new ModelError(
      `The model has no entity called ${name}.${didYouMean(
        name,
        entities.map((type) => type.name),
      )}`,
    );
  }
  if (path.length === 0)
    return ({ type }) => types.some((wanted) => type !== undefined && wanted.lineage().includes(type));

  const members = types.flatMap((type) => findMember(type, path) ?? []);
  if (members.length === 0) {
    const known = subjectsOf(model).flatMap((subject) =>
      subject.members.filter((member) => types.some((type) => type.lineage().includes(member.type.host))),
    );
    throw new ModelError(
      `${name} has no member '${path.join('.')}'.${didYouMean(
        path.join('.'),
        known.map((member) => member.path),
      )}`,
    );
  }
  const isWithin = (member: MemberDraft | undefined): boolean =>
    !!member && (members.includes(member) || isWithin(member.type.owner));
  return (subject) => subject.members.some(isWithin);
}

function findMember(type: TypeDraft | undefined, [name = '', ...rest]: readonly string[]): MemberDraft | undefined {
  const member = type?.find(name) ?? type?.findUnmapped(name);
  return rest.length === 0 ? member : member?.role === 'owned' ? findMember(member.target, rest) : undefined;
}

/** Every fluent call on a member says that it is mapped, which is news only where something said otherwise. */
function isWorthShowing([winner, ...losers]: [Claim, ...Claim[]]): boolean {
  if (winner.setting === 'collection') return false;
  if (winner.setting !== 'mapping' || winner.origin.source !== 'fluent' || winner.value === 'ignored') return true;
  return winner.value === 'owned' || losers.some(({ value }) => value !== winner.value);
}

/** A declaration's kind and name are in the name of its setting. */
function shownValue(setting: string, value: unknown): unknown {
  if (isDeclaration(setting)) return { ...(value as object), declares: undefined, name: undefined };
  return setting === 'target' ? (value as () => unknown)() : value;
}

function explainSetting(model: ModelDraft, [winner, ...losers]: [Claim, ...Claim[]]): ExplainedSetting {
  const explainValue = ({ setting, value, origin }: Claim): ExplainedValue => ({
    value: describeValue(model, shownValue(setting, value)),
    source: origin.source,
    ...locate(origin.site),
    ...(origin.reason !== undefined && { reason: origin.reason }),
  });
  const best = explainValue(winner);
  // A convention that agrees with the winner was not overridden in any way that matters.
  const overridden = losers
    .map(explainValue)
    .filter(({ source, value }) => source !== 'convention' || JSON.stringify(value) !== JSON.stringify(best.value));
  return { setting: winner.setting, ...best, overridden };
}
