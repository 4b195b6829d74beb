// The answer as a table: a row for each item of a list of flat records, and otherwise a row for each value.
import { indexAt } from './answer.js';
import { byId, element, selectIn } from './dom.js';
import { leaves, parse } from './json.js';

const maxColumns = 6;
const maxOtherOptions = 3;

const percent = (share) => (share > 0 && share < 0.01 ? '<1%' : share > 0.99 && share < 1 ? '>99%' : `${Math.round(share * 100)}%`);

/** A path such as jobs[0].title, which may wrap between its words. */
function nameOf(path) {
  const name = path.map((step, place) => (typeof step === 'number' ? `[${step}]` : place > 0 ? `.${step}` : step)).join('') || '(answer)';
  return name.split(/(?=[._])/).map((word, place) => [place > 0 && element('wbr'), word]);
}

function confidence(field) {
  if (field?.confidence === undefined) {
    return null;
  }
  const share = Math.round(field.confidence * 100);
  const gauge = element('span', { className: `gauge ${share >= 80 ? 'high' : share >= 50 ? 'middling' : 'low'}` });
  gauge.style.setProperty('--share', `${share}%`);
  return element('span', { className: 'confidence', title: 'How likely the model found this value, among those that the schema allows' }, gauge, percent(field.confidence));
}

function otherOptions(node, options = []) {
  const others = options.map((option) => ({ ...option, node: parse(option.value).root })).filter((option) => option.node.kind !== node.kind || option.node.value !== node.value);
  return others.length > 0 && element('div', { className: 'options' }, others.slice(0, maxOtherOptions).map((option) =>
    element('span', {}, `${option.node.children ? option.value : option.node.value} ${percent(option.probability)}`)));
}

function quoteTag(quote, request) {
  const part = request.parts[quote.partIndex];
  if (!part?.text) {
    return element('span', { className: 'tag' }, part ? `quoted from ${part.name}` : 'quoted');
  }
  const show = () => {
    // The prompt may have been edited since.
    const [start, end] = [quote.startIndex, quote.endIndex].map((offset) => indexAt(part.text, offset));
    const words = part.text.slice(start, end);
    const found = byId('prompt').value.startsWith(words, start) ? start : byId('prompt').value.indexOf(words);
    if (found >= 0) {
      selectIn(byId('prompt'), found, found + words.length);
    }
  };
  return element('button', { type: 'button', className: 'tag', title: 'Select it in the prompt', onclick: show }, 'quoted');
}

function value(node, answer, citations) {
  const field = answer.fields.get(node.pointer);
  const isAbsent = node.children || node.value === '' || (node.kind === 'literal' && node.value === 'null');
  const text = node.children ? `empty ${node.kind === 'array' ? 'list' : 'object'}` : node.value || 'empty text';
  const sources = new Set(citations.filter((citation) => citation.start < node.end && node.start < citation.end).flatMap((citation) => citation.sources));
  return [
    element('bdi', { className: `value ${isAbsent ? 'absent' : node.kind}` }, text),
    [...sources].map((source) => element('span', { className: 'citation' }, `[${source + 1}]`)),
    field?.quote && quoteTag(field.quote, answer.request),
    otherOptions(node, field?.options),
  ];
}

function columnsOf(root) {
  const isFlatRecord = (item) => item.kind === 'object' && item.children.every((member) => !member.children);
  const columns = root.kind === 'array' && root.children.every(isFlatRecord) ? [...new Set(root.children.flatMap((item) => item.children.map((member) => member.key.value)))] : [];
  return columns.length > 0 && columns.length <= maxColumns ? columns : null;
}

function table(className, headings, rows) {
  return element(
    'table',
    { className },
    element('thead', {}, element('tr', {}, headings.map((heading) => element('th', { scope: 'col' }, heading)))),
    element('tbody', {}, rows.map(([heading, ...cells]) => element('tr', {}, element('th', { scope: 'row' }, heading), cells.map((cell) => element('td', {}, cell))))));
}

export function tableView(answer) {
  const { root } = parse(answer.text);
  if (!root) {
    return null;
  }

  const citations = answer.citations();
  const cells = (node) => node && [value(node, answer, citations), confidence(answer.fields.get(node.pointer))];
  const columns = columnsOf(root);
  if (columns) {
    return table('records', ['#', ...columns], root.children.map((item, index) =>
      [`${index + 1}`, ...columns.map((column) => cells(item.children.find((member) => member.key.value === column)))]));
  }

  // A container that has only just opened is not known to be empty.
  const values = leaves(root).filter((node) => !node.children || node.end > node.start + 1);
  return table('fields', ['Field', 'Value', 'Confidence'], values.map((node) => [nameOf(node.path), ...cells(node)]));
}
