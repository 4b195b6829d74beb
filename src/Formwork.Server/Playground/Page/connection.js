// Fills the list of models, and asks for a key when the server wants one.
import { hasKey, listFeatures, listModels, useKey } from './api.js';
import { byId, element, fill } from './dom.js';

const dialog = byId('key-dialog');

async function showModels() {
  const chosen = byId('model').value;
  fill(byId('model'), (await listModels()).map((name) => element('option', { selected: name === chosen }, name)));
  byId('search-switch').hidden = !(await listFeatures()).search;
  byId('change-key').hidden = !hasKey();
}

export function askForKey() {
  byId('change-key').hidden = false;
  byId('key-fault').textContent = '';
  if (!dialog.open) {
    dialog.showModal();
  }
}

/** Calls back each time that a key is accepted. */
export async function connect(onKey) {
  byId('change-key').addEventListener('click', askForKey);
  byId('cancel-key').addEventListener('click', () => dialog.close());
  byId('key-form').addEventListener('submit', async (event) => {
    event.preventDefault();
    useKey(byId('key').value.trim());
    try {
      await showModels();
      byId('key').value = '';
      dialog.close();
      onKey();
    } catch (fault) {
      byId('key-fault').textContent = fault.needsKey ? 'That is not one of this server’s keys.' : fault.message;
      byId('key').select();
    }
  });
  await showModels();
}
