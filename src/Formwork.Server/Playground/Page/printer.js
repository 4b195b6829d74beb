// Writes a tree from json.js as JSON, or as a literal of another language.

const width = 57;

/** A string as JSON, Python, JavaScript and C# all read it. C# takes the three escaped characters for line breaks. */
export const quote = (text) => JSON.stringify(text).replace(/[\u0085\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);

const json = { step: '  ', key: quote, literal: (text) => text };

export function print(node, language = {}, indent = '') {
  const { step, key, literal } = { ...json, ...language };
  if (!node.children) {
    return node.kind === 'string' ? quote(node.value) : literal(node.value);
  }
  const [open, close] = node.kind === 'object' ? '{}' : '[]';
  const items = node.children.map((child) => (child.key ? `${key(child.key.value)}: ` : '') + print(child, language, indent + step));
  const line = items.join(', ');
  if (items.length === 0 || (!line.includes('\n') && indent.length + (node.key?.text.length ?? 0) + line.length + 5 <= width)) {
    return open + line + close;
  }
  const lines = node.kind === 'array' && node.children.every((child) => !child.children) ? pack(items, width - indent.length - step.length) : items;
  return `${open}\n${lines.map((each) => indent + step + each).join(',\n')}\n${indent}${close}`;
}

function pack(items, room) {
  const lines = [];
  for (const item of items) {
    lines.push(lines.length > 0 && lines.at(-1).length + item.length + 3 <= room ? `${lines.pop()}, ${item}` : item);
  }
  return lines;
}
