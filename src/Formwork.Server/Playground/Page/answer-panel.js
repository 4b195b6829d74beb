// Shows an answer as far as it has come, at most once a frame.
import { byId, copyOnClick, element, fill } from './dom.js';
import { jsonView } from './json-view.js';
import { runsView } from './runs-view.js';
import { sourcesView } from './sources-view.js';
import { tableView } from './table-view.js';

const statuses = {
  none: '',
  waiting: 'Reading…',
  thinking: 'Thinking…',
  writing: 'Writing…',
  done: 'Fits the schema',
  outdated: 'Before your edits',
  stopped: 'Stopped',
  failed: 'Failed',
};

let shown;
let frame;

const count = (tokens) => tokens?.toLocaleString('en');
const time = (milliseconds) => milliseconds !== undefined && (milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`);

function figures({ usage, firstMilliseconds, milliseconds }) {
  return Object.entries({
    'Tokens in': count(usage.promptTokenCount),
    Cached: count(usage.cachedContentTokenCount),
    'From tools': count(usage.toolUsePromptTokenCount),
    Thought: count(usage.thoughtsTokenCount),
    'Tokens out': count(usage.candidatesTokenCount),
    'First text': time(firstMilliseconds),
    'Total time': firstMilliseconds !== undefined && time(milliseconds),
  }).map(([name, figure]) => figure && element('div', {}, element('dt', {}, name), element('dd', {}, figure)));
}

function notes({ warnings, finishMessage, state, text, model }) {
  return [
    model === 'sample' && 'The sample model makes its values up.',
    ...warnings,
    finishMessage,
    text && (state === 'stopped' || state === 'failed') && 'This is only the start of an answer, so it may not fit the schema.',
  ].map((note) => note && element('li', {}, note));
}

function phaseOf({ state, text, isOutdated }) {
  return state === 'writing' && !text ? 'thinking' : state === 'done' && isOutdated ? 'outdated' : state;
}

function draw() {
  const answer = shown;
  const phase = answer ? phaseOf(answer) : 'none';

  // A screen reader would repeat a status that is set again.
  if (byId('status').textContent !== statuses[phase]) {
    byId('status').textContent = statuses[phase];
  }
  byId('status').dataset.state = phase;
  byId('welcome').hidden = Boolean(answer || byId('fault').textContent);
  byId('thoughts').hidden = !answer?.thought;
  byId('result').hidden = !answer?.text;
  fill(byId('thought-text'), answer?.thought.trim());
  for (const [id, view] of Object.entries({ notes, runs: runsView, json: jsonView, table: tableView, sources: sourcesView, figures })) {
    fill(byId(id), answer && view(answer));
  }
}

/** With no answer, the panel is emptied. */
export function showAnswer(answer) {
  shown = answer;
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(draw);
}

export function showFault(message) {
  byId('fault').textContent = message;
  byId('answer').scrollTop = 0;
  showAnswer(shown);
}

export function startAnswerPanel() {
  copyOnClick(byId('copy-answer'), byId('json'), () => shown.text);
  byId('request').addEventListener('input', () => {
    if (shown && !shown.isOutdated) {
      shown.isOutdated = true;
      showAnswer(shown);
    }
  });
}
