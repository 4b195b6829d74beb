// The small ways of making the page. A string only ever becomes a text node.

export const byId = (id) => document.getElementById(id);

/** Children may be nodes, strings, lists of them, or nothing. */
export function element(tag, properties = {}, ...children) {
  return fill(Object.assign(document.createElement(tag), properties), children);
}

export function fill(parent, ...children) {
  parent.replaceChildren();
  children.flat(Infinity).filter(Boolean).forEach((child) => parent.append(child));
  return parent;
}

export function radioButtons(parent, labels, chosen, choose) {
  fill(parent, labels.map((label) =>
    element('label', {}, element('input', { type: 'radio', name: parent.id, checked: label === chosen, onchange: () => choose(label) }), label)));
}

export function selectIn(textarea, start, end) {
  // Browsers scroll to a caret on focus, but not to a selection.
  textarea.setSelectionRange(start, start);
  textarea.focus();
  textarea.setSelectionRange(start, end);
}

/** Makes a button copy a text. Where the browser allows no copying, as on plain HTTP, it selects the element that shows the text. */
export function copyOnClick(button, shown, text) {
  const label = button.textContent;
  button.addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = 'Copied';
    } catch {
      getSelection().selectAllChildren(shown);
      button.textContent = document.execCommand('copy') ? 'Copied' : 'Press Ctrl+C';
    }
    setTimeout(() => { button.textContent = label; }, 1500);
  });
}
