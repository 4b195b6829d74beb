// Reads JSON that may be broken or unfinished, and keeps where each value stands.
// JSON.parse would say neither, and would round large numbers and move keys that look like numbers.

const maxDepth = 500;
const lexeme = /("(?:[^"\\\n]|\\.?)*"?)|[{}[\],:]|[^ \t\r\n"{}[\],:]+/g;
const literal = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

/** Any text as tokens of the kinds key, string, literal and mark, without the whitespace between them. */
export function tokenize(text) {
  const tokens = [];
  for (const match of text.matchAll(lexeme)) {
    if (match[0] === ':' && tokens.at(-1)?.kind === 'string') {
      tokens.at(-1).kind = 'key';
    }
    const kind = match[1] ? 'string' : '{}[],:'.includes(match[0][0]) ? 'mark' : 'literal';
    tokens.push({ kind, text: match[0], start: match.index, end: match.index + match[0].length });
  }
  return tokens;
}

class Fault extends Error {}

/** What pasted text often has. Where one of them starts a token, it is the real cause of the fault there. */
const strangers = [
  [/^[\s\u200b]/, 'This is an invisible character, such as a no-break space. Remove it.'],
  [/^['“”‘’]/, 'Use straight double quotes here: ".'],
  [/^(\/[/*]|#)/, 'JSON has no comments. Remove this, or make it a "description".'],
];

/**
 * Gives { root, fault }: the tree up to the first fault, if there is one. A node has a kind (object, array, string or literal),
 * a pointer, a path, a start and an end, and children or a value. A member also has its key's token.
 */
export function parse(text) {
  const tokens = tokenize(text);
  const top = { children: [] };
  let next = 0;

  function fail(message, token = tokens[next] ?? tokens.at(-1)) {
    const cause = strangers.find(([pattern]) => pattern.test(tokens[next]?.text ?? ''))?.[1];
    const { start = 0, end = 0 } = (cause ? tokens[next] : token) ?? {};
    throw Object.assign(new Fault(cause ?? message), { start, end });
  }

  function take(mark) {
    return tokens[next]?.text === mark && tokens[next++];
  }

  function readString(node) {
    const token = tokens[next++];
    try {
      node.value = JSON.parse(token.text);
    } catch {
      node.value = unfinishedString(token.text);
      fail('Close this string with " on the same line. Write a backslash in it as \\\\, and a tab as \\t.', token);
    }
    return node.value;
  }

  function readKey() {
    const key = tokens[next];
    if (!key?.text.startsWith('"')) {
      fail(key ? 'Give a key in double quotes here.' : 'The text ends too soon. Close the object with }.');
    }
    readString(key);
    return take(':') ? key : fail('Put a colon after this key.', key);
  }

  function readChildren(node, close) {
    node.children = [];
    while (!take(close)) {
      if (node.children.length > 0) {
        const comma = take(',') || fail(`Put a comma or ${close} after this.`, tokens[next - 1]);
        if (tokens[next]?.text === close) {
          fail(`Remove this comma: JSON allows none before ${close}.`, comma);
        }
      }
      const key = node.kind === 'object' ? readKey() : undefined;
      const step = key ? key.value : node.children.length;
      readValue(node, { key, path: [...node.path, step], pointer: `${node.pointer}/${`${step}`.replaceAll('~', '~0').replaceAll('/', '~1')}` });
    }
    node.end = tokens[next - 1].end;
  }

  function readValue(parent, place) {
    const token = tokens[next] ?? fail('The text ends too soon. A value must follow this.');
    const kind = token.text === '{' ? 'object' : token.text === '[' ? 'array' : token.kind === 'key' ? 'string' : token.kind;
    if (kind === 'mark' || place.path.length > maxDepth) {
      fail(kind === 'mark' ? 'Give a value here.' : `This is nested more than ${maxDepth} deep. Use $ref instead.`);
    }
    const node = { ...place, kind, start: token.start, end: token.end, value: token.text };
    parent.children.push(node);
    if (kind === 'string') {
      readString(node);
    } else if (kind !== 'literal') {
      next++;
      readChildren(node, kind === 'object' ? '}' : ']');
    } else if (literal.test(token.text)) {
      next++;
    } else {
      fail('Give a string in double quotes, a number, true, false or null here.');
    }
  }

  try {
    readValue(top, { path: [], pointer: '' });
    if (next < tokens.length) {
      fail('The JSON has ended before this. Remove it, or check the brackets above.');
    }
    return { root: top.children[0] };
  } catch (fault) {
    if (!(fault instanceof Fault)) {
      throw fault;
    }
    return { root: top.children[0], fault };
  }
}

function unfinishedString(text) {
  try {
    return JSON.parse(`${/^"(?:[^"\\]|\\u[\da-f]{4}|\\[^u])*/i.exec(text)[0]}"`);
  } catch {
    return text.slice(1);
  }
}

/** The node at a JSON Pointer, or else the nearest one above it. */
export function nearest(node, pointer) {
  const child = node.children?.findLast((each) => pointer === each.pointer || pointer.startsWith(`${each.pointer}/`));
  return child ? nearest(child, pointer) : node;
}

/** Every value that holds no other, in the order of the text. */
export const leaves = (node) => (node.children?.length ? node.children.flatMap(leaves) : [node]);
