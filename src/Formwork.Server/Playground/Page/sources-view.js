// What an answer rests on: the searches, and each source with the words that it supports.
// A search's entry point is left out, since it is HTML.
import { element } from './dom.js';

function source({ uri, title }) {
  return /^https?:\/\//i.test(uri)
    ? element('a', { href: uri, target: '_blank', rel: 'noreferrer' }, title || uri)
    : [element('b', {}, title), element('p', {}, uri)];
}

export function sourcesView(answer) {
  const { webSearchQueries: queries = [], groundingChunks: chunks = [] } = answer.grounding ?? {};
  const unread = answer.urls.filter((url) => !url.urlRetrievalStatus.endsWith('_SUCCESS'));
  const citations = answer.citations();
  const remarks = [
    queries.length > 0 && `Searched for ${queries.map((query) => `“${query}”`).join(', ')}${chunks.length > 0 ? '' : ', and found nothing'}.`,
    answer.state === 'done' && queries.length === 0 && answer.request.tools?.some((tool) => tool.googleSearch) && 'The model chose not to search.',
    ...unread.map((url) => `Not read (${url.urlRetrievalStatus.split('_').at(-1).toLowerCase()}): ${url.retrievedUrl}`),
  ].filter(Boolean);
  return remarks.length + chunks.length > 0 && [
    element('h3', {}, 'Sources'),
    remarks.map((remark) => element('p', {}, remark)),
    chunks.length > 0 && element('ol', {}, chunks.map((chunk, index) => element(
      'li',
      {},
      source(chunk.web),
      citations.filter((citation) => citation.sources.includes(index)).map((citation) => element('blockquote', { dir: 'auto' }, citation.text))))),
  ];
}
