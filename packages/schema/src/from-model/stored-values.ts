import { ModelError, type Property } from '@keelson/model';
import { codecFor, delimiterOf, parseArray, quoteLiteral, ValueError } from '@keelson/postgres';

/** Postgres's text for a value that the model holds. `role` names it in the error, such as `A seed value`. */
export function storedText(property: Property, value: unknown, role: string): string {
  try {
    return codecFor(property).encode(value);
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    throw new ModelError([`${role} of ${property.displayName} cannot be stored. ${error.message}`]);
  }
}

/** The SQL of the column's default, if it has one. */
export function defaultSqlOf(property: Property): string | undefined {
  if (property.defaultValueSql !== undefined) return property.defaultValueSql;
  if (property.defaultValue === undefined || property.defaultValue === null) return undefined;

  const text = storedText(property, property.defaultValue, 'The default value');
  const { storeType } = property;
  if (!storeType.endsWith('[]') || !property.valueType.isArray) return constant(text, storeType);
  const elementType = storeType.slice(0, -2);
  const elements = parseArray(text, String, delimiterOf(elementType)) as (string | null)[];
  const constants = elements.map((element) => (element === null ? 'null' : constant(element, elementType)));
  return `array[${constants.join(', ')}]::${storeType}`;
}

/** Postgres keeps the form of a constant, so the catalogue is EF Core's only if the form is Npgsql's. */
function constant(text: string, storeType: string): string {
  const type = storeType.toLowerCase().replace(/\s*\(.*/, '');
  if (/^bool(?:ean)?$/.test(type) && /^(?:t|f|true|false)$/.test(text)) return String(text.startsWith('t'));
  if (!/^-?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i.test(text)) return quoteLiteral(text);
  if (/^(?:smallint|integer|bigint|int[248]?|real|float4)$/.test(type)) return text;
  if (/^(?:numeric|decimal)$/.test(type)) return withShortFraction(text);
  if (/^(?:double precision|float8)$/.test(type)) return withShortFraction(Number(text).toPrecision(17));
  return quoteLiteral(text);
}

/** At least one digit after the point and no needless zero, as in `5.0` and `19.9`. */
function withShortFraction(text: string): string {
  const [digits = '', exponent] = text.split(/e/i);
  const [whole, fraction = ''] = digits.split('.');
  const short = fraction.replace(/0+$/, '');
  if (exponent === undefined) return `${whole}.${short || '0'}`;
  return `${whole}${short && `.${short}`}e${exponent}`;
}
