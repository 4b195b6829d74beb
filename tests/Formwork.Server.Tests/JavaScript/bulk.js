// Batches, files, caches and embeddings through the SDKs.
import assert from 'node:assert/strict';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import test from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { createOpenAI } from '@ai-sdk/openai';
import { GoogleGenAI } from '@google/genai';
import { OpenAIEmbeddings } from '@langchain/openai';
import { embed } from 'ai';
import OpenAI, { toFile } from 'openai';
import { apiKey, baseUrl, collect, forecast, model, schema } from './server.js';

const google = new GoogleGenAI({ apiKey, httpOptions: { baseUrl } });
const openAI = new OpenAI({ apiKey, baseURL: `${baseUrl}/v1` });
const config = { responseMimeType: 'application/json', responseJsonSchema: schema };
const jsonLines = (lines) => lines.map((line) => JSON.stringify(line)).join('\n');
const parseLines = (text) => text.trim().split('\n').map((line) => JSON.parse(line));

async function until(get, hasEnded) {
  for (let found = await get(); ; found = await get()) {
    if (hasEnded(found)) {
      return found;
    }
    await setTimeout(50);
  }
}

const ended = ({ name }) => until(() => google.batches.get({ name }), (job) => job.state === 'JOB_STATE_SUCCEEDED');

test('Google: an inline batch', async () => {
  const job = await ended(await google.batches.create({ model, src: [{ contents: 'Tromsø?', config }, { contents: 'Oslo?', config: { temperature: 9 } }] }));
  const [good, bad] = job.dest.inlinedResponses;

  assert.deepEqual(JSON.parse(good.response.candidates[0].content.parts[0].text), forecast);
  assert.match(bad.error.message, /temperature/);
  assert.ok((await collect(google.batches.list())).some((listed) => listed.name === job.name));
  await google.batches.delete({ name: job.name });
  await assert.rejects(google.batches.get({ name: job.name }), { status: 404 });
});

test('Google: a batch from a file', async () => {
  const lines = ['a', 'b'].map((key) => ({ key, request: { contents: [{ parts: [{ text: key }] }], generation_config: config } }));
  const file = await google.files.upload({ file: new Blob([jsonLines(lines)]), config: { mimeType: 'jsonl' } });
  const job = await ended(await google.batches.create({ model, src: file.name }));
  const folder = await mkdtemp(`${tmpdir()}/formwork-`);
  await google.files.download({ file: job.dest.fileName, downloadPath: `${folder}/out.jsonl` });
  const text = await until(() => readFile(`${folder}/out.jsonl`, 'utf8'), (read) => read.endsWith('\n'));
  await rm(folder, { recursive: true });

  assert.deepEqual(parseLines(text).map((line) => [line.key, JSON.parse(line.response.candidates[0].content.parts[0].text)]), [['a', forecast], ['b', forecast]]);
});

test('Google: a cache', async () => {
  const { name } = await google.caches.create({ model, config: { contents: 'A long report.', systemInstruction: 'Extract.', ttl: '60s' } });

  assert.deepEqual(JSON.parse((await google.models.generateContent({ model, contents: 'Tromsø?', config: { ...config, cachedContent: name } })).text), forecast);
  assert.ok(new Date((await google.caches.update({ name, config: { ttl: '600s' } })).expireTime) > new Date((await google.caches.get({ name })).createTime));
  assert.deepEqual((await collect(google.caches.list())).map((listed) => listed.name), [name]);
  await google.caches.delete({ name });
});

test('OpenAI: a batch and its files', async () => {
  const body = { model: 'gpt-4o', input: 'Tromsø?', text: { format: { type: 'json_schema', name: 'forecast', schema } } };
  const lines = [body, { ...body, top_p: 2 }].map((each, index) => ({ custom_id: `r${index}`, method: 'POST', url: '/v1/responses', body: each }));
  const file = await openAI.files.create({ file: await toFile(Buffer.from(jsonLines(lines)), 'requests.jsonl'), purpose: 'batch' });
  const { id } = await openAI.batches.create({ input_file_id: file.id, endpoint: '/v1/responses', completion_window: '24h' });
  const batch = await until(() => openAI.batches.retrieve(id), (found) => found.status === 'completed');
  const [[good], [bad]] = await Promise.all([batch.output_file_id, batch.error_file_id].map(async (each) => parseLines(await (await openAI.files.content(each)).text())));

  assert.deepEqual(batch.request_counts, { total: 2, completed: 1, failed: 1 });
  assert.deepEqual([good.custom_id, JSON.parse(good.response.body.output[0].content[0].text)], ['r0', forecast]);
  assert.deepEqual([bad.custom_id, bad.response.status_code, bad.response.body.error.param], ['r1', 400, 'top_p']);
  assert.deepEqual((await collect(openAI.batches.list())).map((listed) => listed.id), [id]);
  assert.deepEqual((await collect(openAI.files.list({ purpose: 'batch' }))).map((listed) => listed.filename), ['requests.jsonl']);
  assert.equal((await openAI.files.delete(file.id)).deleted, true);
});

test('Every client gets the same embedding', async () => {
  const [text, name] = ['The cat sleeps.', 'text-embedding-3-small'];
  const vectors = [
    (await openAI.embeddings.create({ model: name, input: text })).data[0].embedding,
    (await google.models.embedContent({ model: 'gemini-embedding-001', contents: text })).embeddings[0].values,
    (await embed({ model: createOpenAI({ apiKey, baseURL: `${baseUrl}/v1` }).embedding(name), value: text })).embedding,
    await new OpenAIEmbeddings({ apiKey, configuration: { baseURL: `${baseUrl}/v1` } }).embedQuery(text),
  ].map((vector) => Float32Array.from(vector));

  assert.ok(Math.abs(Math.hypot(...vectors[0]) - 1) < 1e-4);
  vectors.forEach((vector) => assert.deepEqual(vector, vectors[0]));
});
