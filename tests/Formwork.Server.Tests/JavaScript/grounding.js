import assert from 'node:assert/strict';
import test from 'node:test';
import { createGoogleGenerativeAI } from '@ai-sdk/google';
import { GoogleGenAI } from '@google/genai';
import { generateText, streamText } from 'ai';
import { apiKey, baseUrl, collect, model } from './server.js';

const question = 'Who keeps the lighthouse?';
const fact = 'Åse Vøll keeps the lighthouse.';
const slice = (text, start, end) => Buffer.from(text).subarray(start, end).toString();

for (const vertexai of [false, true]) {
  const ai = new GoogleGenAI({ apiKey, vertexai, httpOptions: { baseUrl } });

  test(`vertexai ${vertexai}: a grounded answer, whole and streamed`, async () => {
    const request = { model, contents: question, config: { tools: [{ googleSearch: {} }, { urlContext: {} }] } };
    const whole = await ai.models.generateContent(request);
    const chunks = await collect(ai.models.generateContentStream(request));
    const { groundingSupports: [{ segment, groundingChunkIndices }], groundingChunks } = whole.candidates[0].groundingMetadata;

    assert.equal(slice(whole.text, segment.startIndex, segment.endIndex), fact);
    assert.equal(groundingChunks[groundingChunkIndices[0]].web.title, 'Skerry Light');
    assert.deepEqual(chunks.at(-1).candidates[0].groundingMetadata, whole.candidates[0].groundingMetadata);
  });

  test(`vertexai ${vertexai}: a grounded interaction`, async () => {
    const request = { model, input: question, tools: [{ type: 'google_search' }] };
    const whole = await ai.interactions.create(request);
    const events = await collect(ai.interactions.create({ ...request, stream: true }));
    const { annotations } = whole.steps.at(-1).content[0];

    assert.deepEqual(whole.steps[0].arguments.queries, [question]);
    assert.equal(slice(whole.output_text, annotations[0].start_index, annotations[0].end_index), fact);
    assert.deepEqual(events.flatMap((event) => event.delta?.annotations ?? []), annotations);
  });
}

test("Vercel's SDK lists the sources", async () => {
  const google = createGoogleGenerativeAI({ apiKey, baseURL: `${baseUrl}/v1beta` });
  for (const route of [google(model), google.interactions(model)]) {
    const request = { model: route, prompt: question, tools: { google_search: google.tools.googleSearch({}) } };
    for (const sources of [(await generateText(request)).sources, await streamText(request).sources]) {
      assert.deepEqual(sources.map((source) => source.title), ['Skerry Light']);
    }
  }
});
