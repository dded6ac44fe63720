import type { ModelConfiguration } from '../configuration/model-configuration';
import type { Settings } from '../precedence/settings';

/** What all builders share. A call only records a claim, with the file and line where it was made. */
export abstract class Builder<Values> {
  /** @internal */
  protected readonly model: ModelConfiguration;
  /** @internal */
  protected readonly settings: Settings<Values>;

  /** @internal */
  constructor(model: ModelConfiguration, settings: Settings<Values>) {
    this.model = model;
    this.settings = settings;
  }

  /** Attaches a value of your own, which conventions and `db.model` can read. */
  hasAnnotation(name: string, value: unknown): this {
    this.settings.annotate(name, value, this.model.origin());
    return this;
  }

  /** @internal Must be called directly by the method that the user calls. */
  protected set(values: Partial<Values>): this {
    const origin = this.model.origin(2);
    for (const setting in values) this.settings.claims.push({ setting, value: values[setting], origin });
    return this;
  }
}
