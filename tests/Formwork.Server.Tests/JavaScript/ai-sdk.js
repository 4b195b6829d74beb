import assert from 'node:assert/strict';
import test from 'node:test';
import { createGoogleGenerativeAI } from '@ai-sdk/google';
import { Output, generateText, streamText } from 'ai';
import { z } from 'zod';
import { apiKey, baseUrl, collect, forecast, model } from './server.js';

const google = (path) => createGoogleGenerativeAI({ apiKey, baseURL: baseUrl + path });
const models = {
  gemini: google('/v1beta')(model),
  vertex: google('/v1beta1/projects/demo/locations/us-central1/publishers/google')(model),
  interactions: google('/v1beta').interactions(model),
};

for (const [mode, served] of Object.entries(models)) {
  test(`${mode}: generates and streams an object`, async () => {
    const request = { model: served, system: 'Extract.', prompt: 'Tromsø, tomorrow.', output: Output.object({ schema: z.object({ city: z.string(), degrees: z.number().int().nullable() }) }) };
    const whole = await generateText(request);
    const stream = streamText(request);
    const partials = await collect(stream.partialOutputStream);

    assert.deepEqual(whole.output, forecast);
    assert.ok(partials.length > 1);
    assert.deepEqual(partials.at(-1), forecast);
    assert.equal(await stream.finishReason, 'stop');
    assert.equal((await stream.usage).totalTokens, whole.usage.totalTokens);
  });
}
