import 'reflect-metadata';
import { TypeConfiguration } from '../configuration/type-configuration';
import type { EntityClass } from '../metadata/value-type';

// Registered symbols, so that two copies of Keelson in one program see the same metadata.
const CONFIGURATION = Symbol.for('keelson:configuration');

// Compilers give standard decorators a metadata object only where this symbol exists, and Node 20 lacks it.
if (!('metadata' in Symbol)) Reflect.set(Symbol, 'metadata', Symbol.for('Symbol.metadata'));
const METADATA = (Symbol as { metadata?: symbol }).metadata ?? Symbol.for('Symbol.metadata');

/** Where decorators record their claims. The holder is a class, or the metadata object of a standard decorator. */
export function configurationFor(holder: object): TypeConfiguration {
  let configuration: TypeConfiguration | undefined = Reflect.getOwnMetadata(CONFIGURATION, holder);
  if (!configuration) {
    configuration = new TypeConfiguration();
    Reflect.defineMetadata(CONFIGURATION, configuration, holder);
  }
  return configuration;
}

/** What the decorators of exactly this class have said. */
export function decoratorsOf(entityClass: EntityClass): TypeConfiguration[] {
  const metadata: object | undefined = Object.getOwnPropertyDescriptor(entityClass, METADATA)?.value;
  const holders = metadata ? [metadata, entityClass] : [entityClass];
  return holders.flatMap((holder) => Reflect.getOwnMetadata(CONFIGURATION, holder) ?? []);
}

/** What `emitDecoratorMetadata` recorded for a member. */
export function designTypeOf(entityClass: EntityClass, member: string): unknown {
  return Reflect.getMetadata('design:type', entityClass.prototype, member);
}

/** Whether the compiler emitted a type for a member, be it one that was still `undefined` in an import cycle. */
export function hasDesignType(entityClass: EntityClass, member: string): boolean {
  return Reflect.hasMetadata('design:type', entityClass.prototype, member);
}
