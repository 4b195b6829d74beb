// The request that the form describes, and its body.
import { attachments } from './attachments.js';
import { byId } from './dom.js';
import { readDraft } from './drafts.js';
import { print } from './printer.js';
import { requireSchema } from './schema-editor.js';

/** A setting that is left empty is undefined. Parts are the prompt's { text }, then the files. Throws if the form is no request yet. */
export function readRequest() {
  const draft = readDraft();

  // A draft may be from before the server lost its source.
  draft.search &&= !byId('search-switch').hidden;
  const number = (text) => (text === '' ? undefined : Number(text));
  const parts = [...(draft.prompt.trim() ? [{ text: draft.prompt }] : []), ...attachments.map((file) => ({ ...file }))];
  if (parts.length === 0) {
    byId('prompt').focus();
    throw new Error('Write a prompt, or add a file.');
  }

  const budget = number(draft.thinking);
  const tools = [draft.search && { googleSearch: {} }, draft.urls && { urlContext: {} }, draft.code && { codeExecution: {} }].filter(Boolean);
  return {
    // Until the list of models has come, any name of Gemini's means the default one.
    model: byId('model').value || 'gemini-2.5-flash',
    parts,
    schema: requireSchema(),
    system: draft.system.trim() ? draft.system : undefined,
    tools: tools.length > 0 ? tools : undefined,
    config: {
      temperature: number(draft.temperature),
      maxOutputTokens: number(draft.maxTokens),
      thinkingConfig: budget === undefined ? undefined : { thinkingBudget: budget, includeThoughts: budget > 0 || undefined },
      responseMimeType: 'application/json',
    },
  };
}

/** The body of generateContent. The schema goes in as text, so that its numbers and the order of its keys stay as typed. */
export function writeBody({ parts, schema, system, tools, config }, additions) {
  const body = JSON.stringify({
    systemInstruction: system && { parts: [{ text: system }] },
    contents: [{ parts: parts.map(({ text, mimeType, data }) => (text ? { text } : { inlineData: { mimeType, data } })) }],
    tools,
    formwork: additions,
    generationConfig: config,
  });
  return schema ? `${body.slice(0, -'}}'.length)},"responseJsonSchema":${print(schema)}}}` : body;
}

const labels = {
  'generationConfig.responseJsonSchema: Schema': 'Schema',
  'generationConfig.responseJsonSchema': 'Schema',
  'generationConfig.maxOutputTokens': 'Token limit',
  'generationConfig.temperature': 'Temperature',
  'generationConfig.thinkingConfig.thinkingBudget': 'Thinking tokens',
};

/** A message of the server's, with the field that it starts with named as the page names it. */
export function inPageWords(message, request) {
  const field = Object.keys(labels).find((path) => message.startsWith(path));
  return field ? labels[field] + message.slice(field.length) : message
    .replace(/^contents\[0\]\.parts\[(\d+)\][\w.]*/, (_, index) => request.parts[index]?.name ?? 'Prompt')
    .replace(/^contents:/, 'Prompt:')
    .replace(/^tools\[\d\]\.(googleSearch|urlContext|codeExecution): /, '');
}
