// The code that the model ran, and what came of each piece.
import { element } from './dom.js';

const captions = { OUTCOME_OK: 'It printed:', OUTCOME_FAILED: 'It failed:', OUTCOME_DEADLINE_EXCEEDED: 'It took too long:' };

export function runsView({ runs, state, request }) {
  if (runs.length === 0) {
    return state === 'done' && request.tools?.some((tool) => tool.codeExecution) && element('p', {}, 'The model chose to run no code.');
  }

  return [
    element('h3', {}, 'Python'),
    ...runs.flatMap(({ code, outcome, output }) => [
      element('pre', {}, code),
      outcome && element('p', {}, output ? captions[outcome] : 'It printed nothing.'),
      output && element('pre', {}, output.trimEnd()),
    ]),
  ];
}
