import { templateLiteral } from '../../source';
import { camelCase, startingWithLetter, wordsOf } from '../names/casing';
import { NamePool } from '../names/name-pool';

/** The modules that each hold one long piece of SQL. They are TypeScript, so that every bundler takes them along. */
export class SqlFiles {
  readonly files = new Map<string, string>();
  readonly #names = new NamePool([]);
  readonly #known = new Map<object, { constant: string; stem: string }>();

  /** The constant for some SQL, and the path of its module without an ending. */
  add(sql: { readonly name: string; readonly text: string }): { constant: string; stem: string } {
    let known = this.#known.get(sql);
    if (known) return known;
    const words = startingWithLetter(wordsOf(sql.name), 'object');
    const constant = this.#names.take(`${camelCase(words).slice(0, 80)}Sql`);
    known = {
      constant,
      stem: `sql/${fileStem(constant).replace(/^(?!(?:con|prn|aux|nul|com\d|lpt\d)-sql$)(.*)-sql$/, '$1')}`,
    };
    this.#known.set(sql, known);
    this.files.set(`${known.stem}.ts`, `export const ${constant} = /* sql */ ${templateLiteral(sql.text)};\n`);
    return known;
  }
}

/** Only hyphens are added, so that names that differ in more than case give different files. */
export function fileStem(name: string): string {
  return name.replace(/(?<=.)\p{Lu}/gu, '-$&').toLowerCase();
}
