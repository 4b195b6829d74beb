// The files that go with the prompt, chosen or dropped anywhere on the page.
import { byId, element, fill } from './dom.js';

/** They are sent inline, a third larger, and a server takes 100 MB unless it is told otherwise. */
const maxMegabytes = 50;
const maxFiles = 20;

/** Each is { name, size, mimeType, data }, with its data in base64. */
export const attachments = [];

function readBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.lastIndexOf(',') + 1));
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. If it is a folder, add the files in it.`));
    reader.readAsDataURL(file);
  });
}

async function add(file) {
  if (attachments.length === maxFiles || attachments.reduce((sum, each) => sum + each.size, file.size) > maxMegabytes * 1e6) {
    throw new Error(`${file.name} was not added: the page takes ${maxFiles} files, and ${maxMegabytes} MB in all. For more, use "formwork extract".`);
  }
  const data = await readBase64(file);
  if (file.size === 0) {
    throw new Error(`${file.name} is empty. Check how it was saved.`);
  }
  attachments.push({ name: file.name, size: file.size, mimeType: file.type || 'application/octet-stream', data });
}

async function addAll(files) {
  const faults = [];
  for (const file of files) {
    await add(file).catch((fault) => faults.push(fault.message));
  }
  show(faults);
}

function remove(file) {
  attachments.splice(attachments.indexOf(file), 1);
  show();
  byId('attach').focus();
}

// The type can be edited, since that is where a legacy text file's charset is named.
function show(faults = []) {
  byId('file-fault').textContent = faults.slice(0, 3).join(' ') + (faults.length > 3 ? ` ${faults.length - 3} more were not added.` : '');
  fill(byId('files'), attachments.map((file) => element(
    'li',
    {},
    element('b', { title: file.name }, file.name),
    element('button', { type: 'button', className: 'quiet', ariaLabel: `Remove ${file.name}`, onclick: () => remove(file) }, 'Remove'),
    element('input', { value: file.mimeType, ariaLabel: `MIME type of ${file.name}`, spellcheck: false, oninput: (event) => { file.mimeType = event.target.value; } }))));
}

export function startAttachments() {
  const picker = byId('file-picker');
  byId('attach').addEventListener('click', () => picker.click());
  picker.addEventListener('change', () => {
    addAll([...picker.files]);
    picker.value = '';
  });

  for (const name of ['dragover', 'dragleave', 'drop']) {
    document.addEventListener(name, (event) => {
      if (event.dataTransfer.types.includes('Files')) {
        event.preventDefault();
        document.body.classList.toggle('dropping', name === 'dragover');
        if (name === 'drop') {
          addAll([...event.dataTransfer.files]);
        }
      }
    });
  }
}
