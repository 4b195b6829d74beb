// The model runs print(6 * 7) once in a conversation, and answers with what its prompt says was printed.
import assert from 'node:assert/strict';
import test from 'node:test';
import { createGoogleGenerativeAI } from '@ai-sdk/google';
import { GoogleGenAI } from '@google/genai';
import { generateText } from 'ai';
import OpenAI from 'openai';
import { apiKey, baseUrl, collect, model } from './server.js';

const ai = new GoogleGenAI({ apiKey, httpOptions: { baseUrl } });
const question = 'What is 6 times 7?';
const code = 'print(6 * 7)';
const answer = '{"total": 42}';

test('a chat keeps the code of a streamed turn', async () => {
  const chat = ai.chats.create({ model, config: { tools: [{ codeExecution: {} }] } });
  const chunks = await collect(chat.sendMessageStream({ message: question }));
  const next = await chat.sendMessage({ message: 'Again.' });

  assert.deepEqual([chunks[0].executableCode, chunks[1].codeExecutionResult], [code, '42\n']);
  assert.deepEqual([next.executableCode, next.text], [undefined, answer]);
});

test('an interaction has its steps, streamed, stored and sent back', async () => {
  const request = { model, input: question, tools: [{ type: 'code_execution' }] };
  const { id, steps } = await ai.interactions.create(request);
  const deltas = (await collect(ai.interactions.create({ ...request, stream: true }))).flatMap((event) => event.delta ?? []);
  const continued = await ai.interactions.create({ model, input: 'Again.', previous_interaction_id: id });
  const say = (text) => ({ type: 'user_input', content: [{ type: 'text', text }] });
  const replayed = await ai.interactions.create({ model, input: [say(question), ...steps, say('Again.')] });

  assert.deepEqual(steps.slice(0, 2), [
    { type: 'code_execution_call', id: steps[0].id, arguments: { language: 'python', code } },
    { type: 'code_execution_result', call_id: steps[0].id, result: '42\n', is_error: false },
  ]);
  assert.deepEqual((await ai.interactions.get(id)).steps, steps);
  assert.deepEqual([deltas[0].arguments.code, deltas[1].result], [code, '42\n']);
  assert.deepEqual([continued.output_text, replayed.output_text], [answer, answer]);
});

test("Vercel's SDK reports the call and its result", async () => {
  const google = createGoogleGenerativeAI({ apiKey, baseURL: `${baseUrl}/v1beta` });
  const result = await generateText({ model: google(model), prompt: question, tools: { code_execution: google.tools.codeExecution({}) } });

  assert.deepEqual([result.toolCalls[0].input.code, result.toolResults[0].output.output, result.text], [code, '42\n', answer]);
});

test("OpenAI's code interpreter is one item, streamed, stored and sent back", async () => {
  const openai = new OpenAI({ apiKey, baseURL: `${baseUrl}/v1` });
  const file = await openai.files.create({ file: new File(['a,b\n'], 'order.csv'), purpose: 'user_data' });
  const tools = [{ type: 'code_interpreter', container: { type: 'auto', file_ids: [file.id] } }];
  const whole = await openai.responses.create({ model, input: question, tools, tool_choice: { type: 'code_interpreter' } });
  const stream = openai.responses.stream({ model, input: question, tools });
  const events = (await collect(stream)).filter((event) => event.output_index === 0);
  const again = async (earlier) => (await openai.responses.create({ model, input: [{ role: 'user', content: question }, ...earlier, { role: 'user', content: 'Again.' }] })).output_text;

  for (const item of [whole.output[0], events.at(-1).item, (await stream.finalResponse()).output[0]]) {
    assert.deepEqual([item.type, item.status, item.code, item.outputs], ['code_interpreter_call', 'completed', code, [{ type: 'logs', logs: '42\n' }]]);
  }
  assert.deepEqual(events.map((event) => event.type.split('.').at(-1)), ['added', 'in_progress', 'delta', 'done', 'interpreting', 'completed', 'done']);
  assert.deepEqual([whole.output.length, whole.output_text], [2, answer]);
  assert.equal(await again(whole.output), answer);
  assert.equal(await again(whole.output.map(({ id }) => ({ type: 'item_reference', id }))), answer);
});
