// Shows a request as code to copy.
import { byId, copyOnClick, radioButtons } from './dom.js';
import { snippets } from './snippets.js';

let language = Object.keys(snippets)[0];

export function showCode(request) {
  const show = (chosen) => {
    language = chosen;
    byId('code').textContent = snippets[language](request);
  };
  radioButtons(byId('languages'), Object.keys(snippets), language, show);
  show(language);
  byId('code-dialog').showModal();
  byId('languages').querySelector(':checked').focus();
}

export function startCodeDialog() {
  byId('close-code').addEventListener('click', () => byId('code-dialog').close());
  copyOnClick(byId('copy-code'), byId('code'), () => byId('code').textContent);
}
