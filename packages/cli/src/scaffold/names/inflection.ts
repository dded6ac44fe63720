// English only, and only the last word. A wrong guess costs a clumsy name, never a wrong mapping.

const UNCOUNTABLE = new Set(
  'data metadata media equipment information series species news staff feedback sheep fish software analytics sms'.split(
    ' ',
  ),
);

/** Words that the rules below would get wrong in one direction or the other, by their singular. */
const PLURALS = new Map(
  `person:people child:children man:men woman:women mouse:mice foot:feet tooth:teeth criterion:criteria matrix:matrices
  vertex:vertices analysis:analyses diagnosis:diagnoses axis:axes crisis:crises thesis:theses quiz:quizzes leaf:leaves
  life:lives knife:knives wife:wives half:halves shelf:shelves hero:heroes potato:potatoes movie:movies cookie:cookies
  tie:ties pie:pies calorie:calories cache:caches niche:niches alias:aliases canvas:canvases gas:gases lens:lenses
  menu:menus sku:skus cpu:cpus gpu:gpus use:uses abuse:abuses excuse:excuses fuse:fuses`
    .split(/\s+/)
    .map((pair) => pair.split(':') as [string, string]),
);
const SINGULARS = new Map([...PLURALS].map(([one, many]) => [many, one]));

function singularWord(word: string): string {
  if (UNCOUNTABLE.has(word) || PLURALS.has(word) || word.length < 3) return word;
  const known = SINGULARS.get(word) ?? (word === 'indices' ? 'index' : undefined);
  if (known !== undefined) return known;
  if (/[^aeiou]ies$/.test(word)) return `${word.slice(0, -3)}y`;
  if (/(?:ss|x|zz|ch|sh|[^ao]us)es$/.test(word)) return word.slice(0, -2);
  return /(?:[^su]|[aeo]u)s$/.test(word) && !word.endsWith('sis') ? word.slice(0, -1) : word;
}

function pluralWord(word: string): string {
  if (UNCOUNTABLE.has(word) || singularWord(word) !== word) return word;
  const known = PLURALS.get(word);
  if (known !== undefined) return known;
  if (/[^aeiou]y$/.test(word)) return `${word.slice(0, -1)}ies`;
  return /(?:s|x|z|ch|sh)$/.test(word) ? `${word}es` : `${word}s`;
}

export function singular(words: readonly string[]): string[] {
  return words.map((word, at) => (at === words.length - 1 ? singularWord(word) : word));
}

/** Words that are plural already stay as they are. */
export function plural(words: readonly string[]): string[] {
  return words.map((word, at) => (at === words.length - 1 ? pluralWord(word) : word));
}
