import assert from 'node:assert/strict';
import test from 'node:test';
import OpenAI from 'openai';
import { zodResponseFormat } from 'openai/helpers/zod';
import { z } from 'zod';
import { apiKey, baseUrl, collect, forecast, model } from './server.js';

const messages = [{ role: 'user', content: 'Tromsø, tomorrow.' }];
const request = { model, messages, response_format: zodResponseFormat(z.object({ city: z.string(), degrees: z.number().int().nullable() }), 'forecast') };

for (const path of ['/v1', '/v1beta/openai/']) {
  test(`${path}: parses, streams and lists`, async () => {
    const client = new OpenAI({ apiKey, baseURL: baseUrl + path });
    const { message } = (await client.chat.completions.parse(request)).choices[0];
    const streamed = await client.chat.completions.stream({ ...request, n: 2, messages: [...messages, message, ...messages] }).finalChatCompletion();

    assert.deepEqual(message.parsed, forecast);
    assert.deepEqual(streamed.choices.map((choice) => choice.message.parsed), [forecast, forecast]);
    assert.deepEqual((await collect(client.models.list())).map((listed) => listed.id), ['scripted']);
    assert.equal((await client.models.retrieve(model)).id, 'scripted');
    await assert.rejects(client.chat.completions.create({ ...request, top_p: 2 }), { status: 400, param: 'top_p' });
  });
}
