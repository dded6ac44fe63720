import { type SqlToken, sqlTokens } from '@keelson/model';

/** How sure it is that one object needs another. Where needs form a cycle, the weakest give way. */
export enum Strength {
  /** In a string, such as a function's body, which Postgres does not bind when it creates the object. */
  Quoted,
  /** A word that may as well be a column or an alias. */
  Loose,
  /** A call, or a name where only a table or a type can stand. */
  Firm,
  /** By `dependsOn`, or by belonging to it. */
  Said,
}

/** A name in some SQL. */
export interface Mention {
  readonly name: string;
  readonly schema: string | undefined;
  readonly isCall: boolean;
  readonly strength: Strength;
}

const BEFORE_NAMES = new Set([
  'from',
  'join',
  'only',
  'into',
  'references',
  'setof',
  'returns',
  'inherits',
  'collate',
  ':',
]);
const NAME = /^["\p{L}_]/u;
const STRING = /^(?:[eE]?'(.*)'|(\$[^$]*\$)(.*)\2)$/s;

/** All that the SQL may refer to, in order. No database is at hand, so keywords and columns are among them. */
export function mentionsIn(sql: string, most: Strength = Strength.Firm): Mention[] {
  const tokens = sqlTokens(sql);
  return tokens.flatMap((token, at): Mention[] => {
    const [, quoted, , dollarQuoted] = STRING.exec(token.text) ?? [];
    const content = quoted?.replaceAll("''", "'") ?? dollarQuoted;
    if (content !== undefined) {
      const isBound =
        tokens[at + 1]?.text === ':' ? tokens[at + 3]?.name.startsWith('reg') : tokens[at - 2]?.name === 'nextval';
      return mentionsIn(content, isBound ? most : Strength.Quoted);
    }
    if (!NAME.test(token.text)) return [];
    const schema = tokens[at - 1]?.text === '.' ? tokens[at - 2]?.name : undefined;
    const isCall = tokens[at + 1]?.text === '(';
    const isFirm = isCall || followsKeyword(tokens, schema === undefined ? at : at - 2);
    return [{ name: token.name, schema, isCall, strength: Math.min(most, isFirm ? Strength.Firm : Strength.Loose) }];
  });
}

function followsKeyword(tokens: readonly SqlToken[], at: number): boolean {
  let before = at - 1;
  while (tokens[before]?.text === '(') before--;
  return before < 0 || BEFORE_NAMES.has(tokens[before]?.name ?? '');
}
