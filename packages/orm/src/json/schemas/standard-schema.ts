/** Which dialect of JSON Schema is wanted: `draft-2020-12`, `draft-07` or `openapi-3.0`. */
export interface JsonSchemaOptions {
  readonly target: 'draft-2020-12' | 'draft-07' | 'openapi-3.0' | (string & {});
}

/** The converted body, or all that is wrong with it. */
export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly (string | number)[] }[] };

/** A validator that libraries take through Standard Schema and Standard JSON Schema, both in version 1. */
export interface BodySchema<Input, Output> {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: 'keelson';
    readonly validate: (value: unknown) => SchemaResult<Output>;
    readonly jsonSchema: {
      readonly input: (options: JsonSchemaOptions) => Record<string, unknown>;
      readonly output: (options: JsonSchemaOptions) => Record<string, unknown>;
    };
    /** Only for the compiler. */
    readonly types?: { readonly input: Input; readonly output: Output };
  };
}
