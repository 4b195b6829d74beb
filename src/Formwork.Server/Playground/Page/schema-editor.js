// The schema's editor. Faults of JSON are found here at once, and those of the schema by the server when typing pauses.
import { checkSchema, expandFields } from './api.js';
import { byId, element, fill, selectIn } from './dom.js';
import { nearest, parse } from './json.js';
import { print } from './printer.js';
import { isExample, schemaOf } from './schema-from-example.js';
import { paint } from './schema-paint.js';

const pauseMilliseconds = 300;
const maxListed = 50;

/** Chromium lays the text out again for each line that is typed, which takes seconds for more characters than this. */
const maxTyped = 5000;

const input = byId('schema');
let timer;
let checking;

/** The last list of fields that the server was asked about, and its { schema } or { fault }. */
let expanded = {};

const lineOf = (offset) => input.value.slice(0, offset).split('\n').length;

const isShortForm = () => /^\s*[\p{L}_]/u.test(input.value) && !/^\s*(true|false)\s*$/.test(input.value);

/** Gives { root }, which an empty editor lacks, or { fault }, with { example } if the text is one. */
function read() {
  if (isShortForm()) {
    const { schema, fault: message } = expanded.text === input.value ? expanded : {};
    return message ? { fault: { severity: 'fault', message, start: 0, end: input.value.length } } : schema ? parse(schema) : {};
  }
  const { root, fault } = input.value.trim() ? parse(input.value) : {};
  if (fault) {
    return { fault: { severity: 'fault', message: fault.message, start: fault.start, end: fault.end } };
  }
  if (root && isExample(root)) {
    return { example: root, fault: { ...place(root), severity: 'fault', message: 'This looks like an example of an answer, not a schema.' } };
  }
  return !root || root.kind === 'object' || (root.kind === 'literal' && /^(true|false)$/.test(root.value))
    ? { root }
    : { fault: { ...place(root), severity: 'fault', message: 'A schema is an object, such as {"type": "string"}.' } };
}

/** A value with its key, but only the opening of one that holds others. */
function place(node) {
  return { start: node.key?.start ?? node.start, end: node.children?.length ? node.start + 1 : node.end };
}

function goTo(problem) {
  selectIn(input, problem.start, problem.end);
  byId('schema-paint').children[lineOf(problem.start) - 1]?.scrollIntoView({ block: 'nearest' });
}

function showNotChecked(fault, signal) {
  if (!signal.aborted) {
    showNote(fault.needsKey ? 'The schema is checked once you give a key.' : `Not checked. ${fault.message}`);
  }
}

function showNote(text, className = '') {
  fill(byId('problems'), element('li', { className }, text));
}

function showProblems(problems) {
  paint(byId('schema-paint'), input.value, problems);
  input.ariaInvalid = problems.some((problem) => problem.severity === 'fault');
  fill(
    byId('problems'),
    problems.slice(0, maxListed).map((problem) => element(
      'li',
      { className: problem.severity },
      element('button', { type: 'button', onclick: () => goTo(problem) }, `${problem.severity === 'fault' ? 'Fault' : 'Warning'}, line ${lineOf(problem.start)}`),
      ` ${problem.message.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1))}`)),
    problems.length > maxListed && element('li', {}, `${problems.length - maxListed} more are not shown.`));
}

async function askServer(root, signal) {
  try {
    const problems = await checkSchema(input.value, signal);
    if (!signal.aborted) {
      showProblems(problems.map((problem) => ({ ...problem, ...place(nearest(root, problem.pointer)) })));
      if (problems.length === 0) {
        showNote('Every keyword will be enforced.', 'good');
      }
    }
  } catch (fault) {
    showNotChecked(fault, signal);
  }
}

/** Asks the server for the schema that a list of fields stands for, if the editor has a new one. */
export async function expandShortForm(signal) {
  const text = input.value;
  if (isShortForm() && expanded.text !== text) {
    expanded = { text, ...(await expandFields(text, signal)) };
    refreshSchema();
  }
}

function offer(note, label, root) {
  byId('problems').append(element('li', {}, note, element('button', { type: 'button', onclick: () => write(root) }, label)));
}

/** Paints and checks the text that the editor has now. */
export function refreshSchema() {
  clearTimeout(timer);
  checking?.abort();
  checking = new AbortController();
  const { signal } = checking;
  const { root, fault, example } = read();
  showProblems(fault ? [fault] : []);
  if (example) {
    offer('', 'Make a schema from it', schemaOf(example));
  } else if (isShortForm() && root) {
    offer('Each of these fields will be in the answer. ', 'Show as a schema', root);
  } else if (isShortForm() && !fault) {
    showNote('Checking…');
    timer = setTimeout(() => expandShortForm(signal).catch((failure) => showNotChecked(failure, signal)), pauseMilliseconds);
  } else if (root) {
    showNote('Checking…');
    timer = setTimeout(askServer, pauseMilliseconds, root, signal);
  } else if (!fault) {
    showNote('With no schema, the answer is any JSON.');
  }
}

/** The schema's tree, or nothing if the editor is empty. If it is not JSON, this goes to the fault and throws. */
export function requireSchema() {
  const { root, fault } = read();
  if (fault) {
    goTo(fault);
    throw new Error(`The schema has a fault on line ${lineOf(fault.start)}. ${fault.message}`);
  }
  if (!root && isShortForm()) {
    throw new Error('The fields changed while they were being checked. Run it again.');
  }
  return root;
}

// Unlike setting the value, this can be undone.
const type = (text) => document.execCommand('insertText', false, text);

function keepIndent(event) {
  if (event.key === 'Enter' && !event.ctrlKey && !event.metaKey && !event.isComposing) {
    const line = input.value.slice(0, input.selectionStart).split('\n').at(-1);
    if (type(`\n${/^[ \t]*/.exec(line)[0]}${/[{[]$/.test(line) ? '  ' : ''}`)) {
      event.preventDefault();
    }
  }
}

function write(root) {
  const text = print(root);
  selectIn(input, 0, input.value.length);
  if (text.length > maxTyped || !type(text)) {
    input.value = text;
    input.dispatchEvent(new Event('input', { bubbles: true }));
  }
}

function tidy() {
  const { root, fault } = read();
  if (fault) {
    goTo(fault);
  } else if (root) {
    write(root);
  }
}

export function startSchemaEditor() {
  // One paste or tidying can be many input events.
  let frame;
  input.addEventListener('input', () => {
    checking?.abort();
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(refreshSchema);
  });
  input.addEventListener('keydown', keepIndent);
  byId('tidy').addEventListener('click', tidy);
}
