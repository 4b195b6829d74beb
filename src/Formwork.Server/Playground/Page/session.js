// What the tab keeps over a reload. A browser may refuse storage, and the page then works without it.

const prefix = 'formwork.1.';

export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(prefix + name));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    sessionStorage.setItem(prefix + name, JSON.stringify(value));
  } catch {
    // Full or forbidden.
  }
}
