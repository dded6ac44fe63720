import type { Node, NodeOf } from '../expressions/nodes';

// A fragment is not parsed, but where it must be worked out depends on the kind of function that it calls.

const quotedOrComment = /'(?:[^']|'')*'|"[^"]*"|(\$\w*\$)[\s\S]*?\1|--.*|\/\*[\s\S]*?\*\//g;

const aggregateCall = new RegExp(
  `\\b(?:${[
    'count|sum|avg|min|max|every|any_value|mode|corr|variance|bool_(?:and|or)|bit_(?:and|or|xor)|xmlagg',
    '(?:stddev|var|covar)_(?:pop|samp)|stddev|regr_\\w+|percentile_(?:cont|disc)',
    '(?:array|string|range|range_intersect)_agg|jsonb?_(?:object_)?agg(?:_unique)?(?:_strict)?|json_(?:array|object)agg',
  ].join('|')})\\s*\\(|\\b(?:within\\s+group|filter)\\s*\\(`,
  'i',
);
const windowCall = /\)\s*over\s*\(/i;
const setCall =
  /\b(?:unnest|generate_s\w+|string_to_table|regexp_(?:split_to_table|matches)|jsonb?_(?:array_elements(?:_text)?|object_keys|path_query))\s*\(/i;

function textOf(node: Node): string {
  if (node.op !== 'fragment') return ' ? ';
  const parts = node.data.strings.map((text, index) => text + (node.args[index] ? textOf(node.args[index]) : ''));
  return `(${parts.join('')}\n)`;
}

/** The SQL outside its own subqueries, quotes and comments. */
function ownCode(node: Node): string {
  let code = '';
  let subqueryDepth = 0;
  for (const part of textOf(node)
    .replace(quotedOrComment, (text) => (/^[-/]/.test(text) ? ' ' : ' ? '))
    .split(/(\(\s*(?:select|with)\b|[()])/i)) {
    if (subqueryDepth > 0) subqueryDepth += part[0] === '(' ? 1 : part === ')' ? -1 : 0;
    else if (part[0] === '(' && part.length > 1) subqueryDepth = 1;
    else code += part;
  }
  return code;
}

/** `window`: it sees or makes other rows. `aggregate`: it makes one row of all. `call`: it may be the user's aggregate. */
export function reachOf(node: NodeOf<'fragment'>): 'window' | 'aggregate' | 'call' | 'row' {
  const code = ownCode(node);
  if (windowCall.test(code) || setCall.test(code)) return 'window';
  if (aggregateCall.test(code)) return 'aggregate';
  return /[\w?]\(/.test(code.replaceAll(' ? (', '?(')) ? 'call' : 'row';
}

/** Whether the fragment is known to give a row for each row. */
export function keepsRows(node: NodeOf<'fragment'>): boolean {
  return !setCall.test(ownCode(node));
}
