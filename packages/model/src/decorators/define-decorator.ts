import type { MemberSettings, TypeSettings } from '../configuration/setting-values';
import type { TypeConfiguration } from '../configuration/type-configuration';
import { ModelError } from '../errors/model-error';
import { captureCallSite } from '../precedence/call-site';
import { at, type Origin } from '../precedence/claim';
import type { Settings } from '../precedence/settings';
import { configurationFor } from './registry';

/** What a decorator records on a class and on a member. It is refused where it has nothing to record. */
interface Effects {
  readonly onClass?: Partial<TypeSettings> | ((type: TypeConfiguration, origin: Origin) => void);
  readonly onMember?: Partial<MemberSettings> | ((type: TypeConfiguration, member: string, origin: Origin) => void);
}

/** Makes a decorator for both calling conventions. It must be called directly by the function that the user calls. */
export function defineDecorator<Decorator>(name: string, { onClass, onMember }: Effects): Decorator {
  const origin: Origin = { source: 'annotation', order: 0, site: captureCallSite(2) };
  const refuse = (problem: string): ModelError => new ModelError(`@${name}${at(origin)} ${problem}`);

  return ((target: object, key: unknown): void => {
    const { holder, member } = placeOf(target, key, refuse);
    const type = configurationFor(holder);
    if (member === undefined) {
      if (!onClass) throw refuse('is on a class, but in this form it belongs on a member.');
      if (typeof onClass === 'function') onClass(type, origin);
      else record(type.settings, onClass, origin);
    } else {
      if (!onMember) throw refuse(`is on the member '${member}', but in this form it belongs on the class.`);
      const { settings } = type.member(member, origin);
      if (typeof onMember === 'function') onMember(type, member, origin);
      else record(settings, onMember, origin);
    }
  }) as Decorator;
}

/** Decorators run from the bottom up, so each goes before those that ran already. */
function record<Values>(settings: Settings<Values>, values: Partial<Values>, origin: Origin): void {
  const claims = Object.entries(values).map(([setting, value]) => ({ setting, value, origin }));
  settings.claims.unshift(...claims.filter(({ value }) => value !== undefined));
}

function placeOf(
  target: object,
  key: unknown,
  refuse: (problem: string) => ModelError,
): { holder: object; member?: string } {
  if (key === undefined && typeof target === 'function') return { holder: target };
  if (typeof key === 'string' && typeof target === 'object') return { holder: target.constructor, member: key };
  if (typeof key === 'object' && key !== null) {
    const context = key as DecoratorContext;
    if (!context.metadata) throw refuse('needs decorator metadata. Use TypeScript 5.2 or later.');
    if (context.kind === 'class') return { holder: context.metadata };
    if (!context.static && !context.private && context.kind !== 'method' && typeof context.name === 'string') {
      return { holder: context.metadata, member: context.name };
    }
  }
  throw refuse(
    'must be on a class, or on a field or accessor that is neither static nor #private. For a #private field, decorate its accessor.',
  );
}
