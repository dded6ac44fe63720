import type { ClassShapes } from '../class-shapes/class-shapes';
import type { ConventionName } from '../configuration/convention-names';
import type { ModelConfiguration, SequenceConfiguration } from '../configuration/model-configuration';
import type { TypeConfiguration } from '../configuration/type-configuration';
import type { ModelWarning, PostgresEnum, Sequence } from '../metadata/model';
import type { SqlObject } from '../metadata/sql-object';
import type { EntityClass } from '../metadata/value-type';
import { type Naming, namingFor } from '../naming/naming';
import type { MemberDraft } from './member-draft';
import type { RelationshipDraft } from './relationship-draft';
import type { TypeDraft } from './type-draft';

/** Something in the schema that follows from a type's name. `describe` gives nothing if a later step overrode it. */
export interface NameUse {
  readonly type: TypeDraft;
  describe(): string | undefined;
}

/** The model while conventions fill it in. Each pass adds to it, and none undoes another's work. */
export class ModelDraft {
  /** Entities, join entities and owned values. Bases and owners come first. */
  readonly types: TypeDraft[] = [];
  readonly entities = new Map<EntityClass, TypeDraft>();
  readonly relationships: RelationshipDraft[] = [];
  readonly sequences: Sequence[] = [];
  readonly enums: PostgresEnum[] = [];
  /** For each join class, the `usingEntity` calls of each relationship that it serves. */
  readonly joinUses = new Map<EntityClass, TypeConfiguration[][]>();
  readonly nameUses: NameUse[] = [];
  readonly sqlObjects: SqlObject[] = [];
  /** Those that were declared, and those of serial columns. */
  readonly sequenceConfigurations: SequenceConfiguration[];
  readonly problems: string[] = [];
  readonly warnings: ModelWarning[] = [];
  readonly naming: Naming;

  constructor(
    readonly configuration: ModelConfiguration,
    readonly shapes: ClassShapes,
  ) {
    this.sequenceConfigurations = [...configuration.sequences];
    this.naming = configuration.naming ?? namingFor('asWritten');
  }

  get defaultSchema(): string | undefined {
    return this.configuration.settings.get('defaultSchema');
  }

  /** The types that have rows of their own. */
  rowTypes(): TypeDraft[] {
    return this.types.filter(({ storage }) => storage === 'table');
  }

  members(role?: MemberDraft['role']): MemberDraft[] {
    const members: MemberDraft[] = [];
    const add = (member: MemberDraft): void => {
      if (!role || member.role === role) members.push(member);
    };
    for (const type of this.types) type.members.forEach(add);
    return members;
  }

  uses(convention: ConventionName): boolean {
    return !this.configuration.removedConventions.has(convention);
  }

  usesNameOf(type: TypeDraft, describe: NameUse['describe']): void {
    this.nameUses.push({ type, describe });
  }

  report(problem: string): undefined {
    this.problems.push(problem);
  }

  warn(code: string, message: string): void {
    this.warnings.push({ code, message });
  }
}
