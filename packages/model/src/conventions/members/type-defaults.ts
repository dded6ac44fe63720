import type { TypeDefaults } from '../../configuration/model-configuration';
import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { readScalarType } from '../../member-types/scalar-type';
import { kindOf } from '../columns/value-kind';

/** Gives a member the settings that `conventions.properties(type)` made for its type. */
export function applyTypeDefaults(model: ModelDraft, member: MemberDraft): void {
  const { typeDefaults } = model.configuration;
  if (typeDefaults.length === 0) return;
  const kind = member.targetClass ? undefined : kindOf(member);
  const isJson = member.type.storage === 'json';
  const hasOwnType = member.settings.winner('columnType') !== undefined;
  const applies = ({ type }: TypeDefaults): boolean => {
    if (member.declared.enum) return type === 'enum';
    if (member.targetClass) return type === member.targetClass && !member.isCollection;
    return kind !== undefined && !member.isCollection && readScalarType(type)?.kind === kind && type !== 'enum';
  };
  for (const { settings } of typeDefaults.filter(applies)) {
    // A limit that is meant for the usual column would be wrong for one of a type that the member chose.
    const claims = settings.claims.filter(({ setting }) =>
      setting === 'maxLength' || setting === 'collation' ? !hasOwnType : !(isJson && setting === 'columnType'),
    );
    member.settings.absorb({ claims });
  }
}
