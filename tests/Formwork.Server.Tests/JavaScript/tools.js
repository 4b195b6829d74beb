// The server's model thinks, asks for the weather in two cities, and then says which is colder.
import assert from 'node:assert/strict';
import test from 'node:test';
import { GoogleGenAI, Type } from '@google/genai';
import OpenAI from 'openai';
import { apiKey, baseUrl, collect, model } from './server.js';

const question = 'Which is colder?';
const thought = 'I need the weather in both cities.';
const answer = { colder: 'Tromsø' };
const parameters = { type: 'object', properties: { city: { type: 'string' } }, required: ['city'] };
const schema = { type: 'object', properties: { colder: { type: 'string' } }, required: ['colder'] };

for (const [mode, options] of Object.entries({ gemini: {}, express: { vertexai: true } })) {
  const ai = new GoogleGenAI({ apiKey, httpOptions: { baseUrl }, ...options });

  test(`${mode}: a chat streams a thought and two calls, and answers from their results`, async () => {
    const declaration = { name: 'weather', parameters: { type: Type.OBJECT, properties: { city: { type: Type.STRING } }, required: ['city'] } };
    const config = { tools: [{ functionDeclarations: [declaration] }], thinkingConfig: { includeThoughts: true }, responseMimeType: 'application/json', responseJsonSchema: schema };
    const chat = ai.chats.create({ model, config });
    const chunks = await collect(chat.sendMessageStream({ message: question }));
    const thoughts = chunks.flatMap((chunk) => chunk.candidates[0].content.parts).filter((part) => part.thought);
    const calls = chunks.flatMap((chunk) => chunk.functionCalls ?? []);
    const last = await chat.sendMessage({ message: calls.map(({ id, name }) => ({ functionResponse: { id, name, response: { degrees: 2 } } })) });

    assert.ok(thoughts.length > 1);
    assert.equal(thoughts.map((part) => part.text).join(''), thought);
    assert.deepEqual(calls.map((call) => call.args), [{ city: 'Oslo' }, { city: 'Tromsø' }]);
    assert.deepEqual(JSON.parse(last.text), answer);
    assert.equal(last.sdkHttpResponse.headers['formwork-warning'], undefined);
  });

  test(`${mode}: an interaction goes on from its calls, stored or sent back`, async () => {
    const request = { model, tools: [{ type: 'function', name: 'weather', parameters }], generation_config: { thinking_level: 'low', thinking_summaries: 'auto' } };
    const first = await ai.interactions.create({ ...request, input: question });
    const results = first.steps.filter((step) => step.type === 'function_call').map((call) => ({ type: 'function_result', call_id: call.id, result: '2' }));
    const stored = await collect(ai.interactions.create({ ...request, previous_interaction_id: first.id, input: results, stream: true }));
    const sent = await ai.interactions.create({ ...request, store: false, input: [{ type: 'user_input', content: [{ type: 'text', text: question }] }, ...first.steps, ...results] });

    assert.equal(first.status, 'requires_action');
    assert.equal(stored.map((event) => event.delta?.content?.text ?? '').join(''), thought);
    assert.deepEqual(JSON.parse(stored.map((event) => event.delta?.text ?? '').join('')), answer);
    assert.deepEqual(JSON.parse(sent.output_text), answer);
  });
}

for (const stream of [false, true]) {
  test(`OpenAI's runTools, with stream ${stream}`, async () => {
    const cities = [];
    const weather = { name: 'weather', parameters, parse: JSON.parse, function: ({ city }) => cities.push(city) };
    const runner = new OpenAI({ apiKey, baseURL: `${baseUrl}/v1` }).chat.completions
      .runTools({ model, stream, reasoning_effort: 'low', messages: [{ role: 'user', content: question }], tools: [{ type: 'function', function: weather }] });

    assert.deepEqual(JSON.parse(await runner.finalContent()), answer);
    assert.deepEqual(cities, ['Oslo', 'Tromsø']);
  });
}
