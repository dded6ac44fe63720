/** The types, operator classes and index methods of well-known extensions. */
const PROVIDERS: readonly (readonly [RegExp, string])[] = [
  [/^citext(_\w+_ops)?$/, 'citext'],
  [/^((vector|halfvec|sparsevec)(_\w+_ops)?|hnsw|ivfflat)$/, 'vector'],
  [/^(gin|gist)_trgm_ops$/, 'pg_trgm'],
  [/^hstore$/, 'hstore'],
  [/^(ltree|lquery)$/, 'ltree'],
  [/^(geometry|geography)$/, 'postgis'],
];

const UNDEFINED_OBJECT = '42704';

/** The remedy for an error about something that an extension would bring, or ''. It holds in any server language. */
export function missingExtensionAdvice({ code, message }: { readonly code: string; readonly message: string }): string {
  const name =
    code === UNDEFINED_OBJECT ? /["«»„“]\s*(?:\w+\.)?(\w+)(?:\[\])?\s*["«»“”]/.exec(message)?.[1] : undefined;
  const extension = PROVIDERS.find(([pattern]) => pattern.test(name ?? ''))?.[1];
  if (extension === undefined) return '';
  return `. It comes with an extension: call model.hasPostgresExtension('${extension}') in onModelCreating, so that the schema installs it first. If it is installed, put its schema on the search_path.`;
}
