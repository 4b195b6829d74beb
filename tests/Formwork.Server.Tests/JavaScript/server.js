// The server that OutsideProgramTests started, and what its model always wants to write.
import assert from 'node:assert/strict';

export const { GEMINI_API_KEY: apiKey, GOOGLE_GEMINI_BASE_URL: baseUrl } = process.env;
assert.ok(apiKey && baseUrl?.startsWith('http://127.0.0.1:'), 'These checks run only against a local server, through dotnet test.');

export const model = 'gemini-2.5-flash';
export const forecast = { city: 'Tromsø', degrees: null };
export const schema = { type: 'object', properties: { city: { type: 'string' }, degrees: { type: ['integer', 'null'] } }, required: ['city', 'degrees'] };

export async function collect(stream) {
  const items = [];
  for await (const item of await stream) {
    items.push(item);
  }
  return items;
}
