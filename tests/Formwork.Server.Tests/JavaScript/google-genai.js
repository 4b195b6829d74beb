import assert from 'node:assert/strict';
import test from 'node:test';
import { GoogleGenAI, Type, createPartFromUri } from '@google/genai';
import { apiKey, baseUrl, collect, forecast, model, schema } from './server.js';

const connect = (options) => new GoogleGenAI({ apiKey, httpOptions: { baseUrl }, ...options });
const modes = { gemini: {}, express: { vertexai: true }, project: { vertexai: true, project: 'demo', location: 'us-central1' } };
const config = {
  responseMimeType: 'application/json',
  responseSchema: { type: Type.OBJECT, properties: { city: { type: Type.STRING, maxLength: '20' }, degrees: { type: Type.INTEGER, nullable: true } }, required: ['city', 'degrees'] },
};

for (const [mode, options] of Object.entries(modes)) {
  const ai = connect(options);

  test(`${mode}: generates, streams, counts and lists`, async () => {
    const whole = await ai.models.generateContent({ model, contents: 'Tromsø, tomorrow.', config: { ...config, labels: { team: 'weather' } } });
    const chunks = await collect(ai.models.generateContentStream({ model, contents: 'Tromsø, tomorrow.', config }));

    assert.deepEqual(JSON.parse(whole.text), forecast);
    assert.match(whole.sdkHttpResponse.headers['formwork-warning'], /labels/);
    assert.equal(chunks.map((chunk) => chunk.text).join(''), whole.text);
    assert.deepEqual(chunks.at(-1).usageMetadata, whole.usageMetadata);
    assert.ok((await ai.models.countTokens({ model, contents: 'Tromsø' })).totalTokens > 0);
    assert.match((await ai.models.get({ model })).name, /models\/scripted$/);
    assert.equal((await collect(ai.models.list())).length, 1);
    await assert.rejects(ai.models.generateContent({ model: 'other', contents: 'a' }), { status: 404 });
  });

  test(`${mode}: a chat keeps a streamed turn, and it costs what a whole one does`, async () => {
    const [streamed, whole] = [ai.chats.create({ model, config }), ai.chats.create({ model, config })];
    await collect(streamed.sendMessageStream({ message: 'One' }));
    await whole.sendMessage({ message: 'One' });

    assert.deepEqual((await streamed.sendMessage({ message: 'Two' })).usageMetadata, (await whole.sendMessage({ message: 'Two' })).usageMetadata);
  });

  test(`${mode}: interactions`, async () => {
    const request = { model, input: 'Tromsø, tomorrow.', response_format: { type: 'text', mime_type: 'application/json', schema } };
    const first = await ai.interactions.create(request);
    const events = await collect(ai.interactions.create({ ...request, previous_interaction_id: first.id, stream: true }));
    const background = await ai.interactions.create({ ...request, background: true });
    const followed = await collect(ai.interactions.get(background.id, { stream: true }));

    assert.deepEqual(JSON.parse(first.output_text), forecast);
    assert.equal(events.map((event) => event.delta?.text ?? '').join(''), first.output_text);
    assert.ok(events.at(-1).interaction.usage.total_input_tokens > first.usage.total_input_tokens);
    assert.equal(followed.at(-1).interaction.status, 'completed');
    assert.equal((await ai.interactions.get(background.id)).output_text, first.output_text);
    assert.equal((await ai.interactions.cancel(background.id)).status, 'completed');
    await ai.interactions.delete(first.id);
    await assert.rejects(ai.interactions.get(first.id), /There is no interaction/);
  });
}

test('files', async () => {
  const ai = connect();
  const upload = (text, type = 'text/plain') => ai.files.upload({ file: new Blob([text], { type }) });
  const [small, chunked] = [await upload('Tromsø, tomorrow.'), await upload('a'.repeat(9_000_000))];
  const count = async (contents) => (await ai.models.countTokens({ model, contents })).totalTokens;

  assert.equal(await count(createPartFromUri(small.uri, small.mimeType)), await count('Tromsø, tomorrow.'));
  assert.equal((await ai.files.get({ name: chunked.name })).sizeBytes, '9000000');
  await ai.files.delete({ name: chunked.name });
  assert.deepEqual((await collect(ai.files.list())).map((file) => file.name), [small.name]);
  await assert.rejects(upload('MZ', 'application/x-msdownload'), /application\/x-msdownload/);
  await assert.rejects(upload('%PDF-1.7'), /damaged or incomplete PDF/);
});
