import type { Many } from '../member-types/aliases';

type MemberContext<This = unknown, Value = unknown> =
  | ClassFieldDecoratorContext<This, Value>
  | ClassGetterDecoratorContext<This, Value>
  | ClassSetterDecoratorContext<This, Value>
  | ClassAccessorDecoratorContext<This, Value>;

/** Makes the compiler name the member that is missing. */
type Among<Name, Known> = [Name] extends [Known] ? unknown : { 'no such member': Exclude<Name, Known> };

type Related<Value> = NonNullable<Value> extends Many<infer Element> ? Element : NonNullable<Value>;

/** The members of the class at the other end, and for a foreign key, of the class itself. */
type Reachable<This, Value, Own> = keyof Related<Value> | (Own extends true ? keyof This : never);

/** Decorates a class that has the members `Name`, as an experimental or a standard decorator. */
export type EntityDecorator<Name extends string = never> = <T extends object>(
  target: { readonly prototype: T } & Among<Name, keyof T>,
  context?: ClassDecoratorContext,
) => void;

/** Decorates a field or accessor, as an experimental or a standard decorator. */
export interface MemberDecorator {
  (target: object, member: string, descriptor?: PropertyDescriptor): void;
  <This, Value>(value: unknown, context: MemberContext<This, Value>): void;
}

/** Decorates a member, and names members of the related class or, when `Own`, of its own. */
export interface RelationshipDecorator<Name extends string, Own extends boolean> {
  <This extends object, Key extends string>(
    target: This,
    member: Key & (Key extends keyof This ? Among<Name, Reachable<This, This[Key], Own>> : unknown),
    descriptor?: PropertyDescriptor,
  ): void;
  <This, Value>(value: unknown, context: MemberContext<This, Value> & Among<Name, Reachable<This, Value, Own>>): void;
}

/** Decorates a class or a member. */
export type EntityOrMemberDecorator = EntityDecorator & MemberDecorator;

/** One name or more. */
export type NameList = [string, ...string[]];
