import { isClass } from '../configuration/require-class';
import type { ModelDraft } from '../drafts/model-draft';
import { kindOfClass } from '../member-types/scalar-type';

/** A setting's value in a form that JSON can hold. */
export function describeValue(model: ModelDraft, value: unknown, depth = 0): unknown {
  if (value === undefined || value === null) return null;
  if (typeof value === 'function')
    return kindOfClass(value) ? value.name : isClass(value) ? model.shapes.nameOf(value) : 'a function';
  if (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  if (typeof value !== 'object') return String(value);
  if (depth > 8) return '…';
  if (Array.isArray(value)) return value.map((item) => describeValue(model, item, depth + 1));
  const tag = Object.prototype.toString.call(value);
  if (tag === '[object Date]') return (value as Date).toJSON();
  if (tag === '[object RegExp]') return String(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([name, item]) => [name, describeValue(model, item, depth + 1)]));
}
