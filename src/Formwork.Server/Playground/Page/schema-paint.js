// Paints the schema's text in colours, with its problems underlined, behind the editor's clear textarea.
import { element, fill } from './dom.js';
import { tokenize } from './json.js';

/** Past this many characters, painting each token would slow typing. */
const maxPainted = 50_000;

export function paint(target, text, problems) {
  if (text.length > maxPainted) {
    fill(target, element('div', { className: 'plain' }, `${text}\n`));
    return;
  }

  const lines = [[]];
  let done = 0;
  const addSpace = (end) => {
    const [first, ...others] = text.slice(done, end).split('\n');
    lines.at(-1).push(first);
    others.forEach((line) => lines.push([line]));
  };
  for (const token of tokenize(text)) {
    const severity = problems.find((problem) => problem.start < token.end && token.start < problem.end)?.severity;
    addSpace(token.start);
    lines.at(-1).push(element('span', { className: `${token.kind} ${severity ?? ''}` }, token.text));
    done = token.end;
  }
  addSpace(text.length);
  fill(target, lines.map((line) => element('div', {}, line)));
}
