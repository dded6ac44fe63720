/** False under `--disallow-code-generation-from-strings` or a content security policy, where closures do the same work. */
export const canGenerateCode: boolean = (() => {
  try {
    return new Function('return true')() === true;
  } catch {
    return false;
  }
})();

/** Builds one specialised function. Only numbers and escaped names enter its text; all else is captured. */
export class FunctionSource {
  readonly #captured: unknown[] = [];
  readonly #lines: string[] = [];
  #locals = 0;

  /** The name by which the function reaches a value. */
  capture(value: unknown): string {
    return `c${this.#captured.push(value) - 1}`;
  }

  /** Declares a variable and gives its name. */
  local(expression: string): string {
    const name = `v${this.#locals++}`;
    this.line(`let ${name} = ${expression};`);
    return name;
  }

  line(statement: string): void {
    this.#lines.push(statement);
  }

  compile<F>(parameters: string): F {
    const names = this.#captured.map((_, index) => `c${index}`);
    const body = `'use strict'; return function (${parameters}) {\n${this.#lines.join('\n')}\n};`;
    return new Function(...names, body)(...this.#captured) as F;
  }
}

/** The source of `["name"]`, whatever the name holds. */
export function subscript(name: string): string {
  return `[${JSON.stringify(name)}]`;
}
