// The answer as indented JSON, with what the schema forced set apart from what the model chose.
import { element } from './dom.js';
import { tokenize } from './json.js';

const isOpening = (token) => token?.text === '{' || token?.text === '[';
const isClosing = (token) => token?.text === '}' || token?.text === ']';

export function jsonView({ text, forced }) {
  const runs = [];
  const add = (piece, className) => {
    if (runs.length > 0 && runs.at(-1).className === className) {
      runs.at(-1).text += piece;
    } else {
      runs.push({ text: piece, className });
    }
  };
  const classAt = (index) => (forced[index] ? 'forced' : 'chosen');

  // For each open container, whether it is on one line, as a list of plain values is.
  const flat = [];
  const tokens = tokenize(text);
  tokens.forEach((token, place) => {
    const before = tokens[place - 1];
    const isFlat = isClosing(token) ? flat.pop() : flat.at(-1);
    if (!isFlat && (isClosing(token) || isOpening(before) || before?.text === ',')) {
      add(`\n${'  '.repeat(flat.length)}`);
    } else if (before?.text === ':' || before?.text === ',') {
      add(' ', classAt(before.start));
    }
    for (let index = token.start; index < token.end; index++) {
      add(text[index], classAt(index));
    }
    if (isOpening(token)) {
      flat.push(isClosing(tokens[place + 1]) || (token.text === '[' && !isOpening(tokens[place + 1])));
    }
  });
  return runs.map((run) => (run.className ? element('span', { className: run.className }, run.text) : run.text));
}
