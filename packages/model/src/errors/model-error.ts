import { KeelsonError } from './keelson-error';

/** The classes and their configuration do not make a valid model. It lists every problem that was found. */
export class ModelError extends KeelsonError {
  override readonly name = 'ModelError';
  readonly code = 'KEELSON_MODEL';
  /** Each problem on its own, with its cause and remedy. */
  readonly problems: readonly string[];

  constructor(problems: string | readonly string[]) {
    const list = typeof problems === 'string' ? [problems] : [...new Set(problems)];
    super(list.length === 1 ? list[0] : `The model has ${list.length} problems.\n- ${list.join('\n- ')}`);
    this.problems = list;
  }
}
