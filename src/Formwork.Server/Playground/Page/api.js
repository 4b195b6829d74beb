// Calls the server that the page came from.
import { recall, remember } from './session.js';

export const baseUrl = new URL('..', import.meta.url).href.slice(0, -1);

let key = recall('key');

export const hasKey = () => Boolean(key);

export function useKey(given) {
  key = given;
  remember('key', given);
}

export const modelPath = (model, method) => `/v1beta/models/${encodeURIComponent(model)}:${method}`;

function refusal({ code, message, details }) {
  const needsKey = details?.some((detail) => detail.reason === 'API_KEY_INVALID') || (code === 403 && message.includes('needs an API key'));
  return Object.assign(new Error(message), { needsKey });
}

const lost = () => new Error('The server cannot be reached. Check that "formwork serve" is still running, and try again.');

async function call(path, body, signal) {
  const headers = { 'Content-Type': 'application/json', ...(key && { 'x-goog-api-key': key }) };
  const response = await fetch(baseUrl + path, { method: body ? 'POST' : 'GET', headers, body, signal }).catch(() => { throw lost(); });
  if (!response.ok) {
    // A proxy's error is not in Google's envelope.
    const envelope = await response.json().catch(() => null);
    throw refusal(envelope?.error?.message ? envelope.error : { message: `The server answered with status ${response.status}. Try again.` });
  }
  return response;
}

export async function listModels() {
  const { models } = await (await call('/v1beta/models?pageSize=1000')).json();
  return models.map((model) => model.name.replace(/^models\//, ''));
}

/** The schema must be well-formed JSON. */
export async function checkSchema(schema, signal) {
  return (await (await call('/playground/check-schema', `{"schema": ${schema}}`, signal)).json()).problems;
}

/** Gives { schema }, as text, or { fault }. */
export async function expandFields(fields, signal) {
  return (await call('/playground/expand-fields', JSON.stringify({ fields }), signal)).json();
}

export const listFeatures = async () => (await call('/playground/features')).json();

/** Gives the request's warnings, and the chunks of its answer as they come. */
export async function generate(model, body, signal) {
  const response = await call(`${modelPath(model, 'streamGenerateContent')}?alt=sse`, body, signal);
  return { warnings: JSON.parse(`[${response.headers.get('Formwork-Warning') ?? ''}]`), chunks: readChunks(response) };
}

async function* readChunks(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (;;) {
    const { done, value } = await reader.read().catch(() => { throw lost(); });
    if (done) {
      return;
    }
    const lines = (rest + value).split('\n');
    rest = lines.pop();

    // An error that ends a stream has no "data:" before it. A line that starts with a colon is a comment.
    for (const line of lines.filter((each) => /^(data:|\{)/.test(each))) {
      const chunk = JSON.parse(line.replace(/^data:/, ''));
      if (chunk.error) {
        throw refusal(chunk.error);
      }
      yield chunk;
    }
  }
}
