// Joins the parts of the page.
import { showAnswer, showFault, startAnswerPanel } from './answer-panel.js';
import { startAttachments } from './attachments.js';
import { showCode, startCodeDialog } from './code-dialog.js';
import { askForKey, connect } from './connection.js';
import { byId } from './dom.js';
import { startDrafts } from './drafts.js';
import { readRequest } from './request.js';
import { isRunning, run, stop } from './runner.js';
import { expandShortForm, refreshSchema, startSchemaEditor } from './schema-editor.js';

async function withRequest(use) {
  try {
    showFault('');
    await expandShortForm();
    use(readRequest());
  } catch (fault) {
    showFault(fault.message);
  }
}

function startAfresh() {
  stop();
  showAnswer();
  showFault('');
  refreshSchema();
}

byId('request').addEventListener('submit', (event) => {
  event.preventDefault();
  withRequest(run);
});
byId('run').addEventListener('click', (event) => {
  if (isRunning()) {
    event.preventDefault();
    stop();
  }
});
byId('show-code').addEventListener('click', () => byId('request').reportValidity() && withRequest(showCode));
document.addEventListener('keydown', (event) => {
  if (document.querySelector('dialog[open]') || event.isComposing) {
    return;
  }
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    byId('request').requestSubmit();
  } else if (event.key === 'Escape') {
    stop();
  }
});

startAnswerPanel();
startAttachments();
startCodeDialog();
startSchemaEditor();
startDrafts(startAfresh);
connect(startAfresh).catch((fault) => (fault.needsKey ? askForKey() : showFault(fault.message)));
