// Puts an example in the form. Each keeps its own edits, so that looking at another loses nothing.
import { byId, radioButtons } from './dom.js';
import { examples } from './examples.js';
import { recall, remember } from './session.js';

const form = byId('request');
const fields = Object.keys(examples.Blank).map((name) => form.elements[name]);
const stateOf = (field) => (field.type === 'checkbox' ? 'checked' : 'value');

/** The form's values by name, as typed. */
export const readDraft = () => Object.fromEntries(fields.map((field) => [field.name, field[stateOf(field)]]));

/** Calls back whenever the whole form is replaced. */
export function startDrafts(onReplaced) {
  const drafts = recall('drafts') ?? {};
  let current = Object.hasOwn(examples, recall('example')) ? recall('example') : Object.keys(examples)[0];

  function show(name) {
    current = name;
    remember('example', name);
    const draft = { ...examples[name], ...drafts[name] };
    fields.forEach((field) => { field[stateOf(field)] = draft[field.name]; });
    onReplaced();
  }

  form.addEventListener('input', () => {
    drafts[current] = readDraft();
    remember('drafts', drafts);
  });
  byId('reset').addEventListener('click', () => {
    delete drafts[current];
    remember('drafts', drafts);
    show(current);
  });
  radioButtons(byId('examples'), Object.keys(examples), current, show);
  show(current);
}
