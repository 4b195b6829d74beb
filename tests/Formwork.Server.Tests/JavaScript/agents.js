// Each client with its default settings, over two turns with a tool and a typed result.
import assert from 'node:assert/strict';
import test from 'node:test';
import { createGoogleGenerativeAI } from '@ai-sdk/google';
import { createOpenAI } from '@ai-sdk/openai';
import Anthropic from '@anthropic-ai/sdk';
import { zodOutputFormat } from '@anthropic-ai/sdk/helpers/zod';
import { HumanMessage } from '@langchain/core/messages';
import { tool as langChainTool } from '@langchain/core/tools';
import { ChatGoogleGenerativeAI } from '@langchain/google-genai';
import { ChatOpenAI } from '@langchain/openai';
import { Agent, run, setDefaultOpenAIClient, setTracingDisabled, tool as agentTool } from '@openai/agents';
import { Output, generateText, stepCountIs, streamText, tool } from 'ai';
import OpenAI from 'openai';
import { zodResponsesFunction, zodTextFormat } from 'openai/helpers/zod';
import { z } from 'zod';
import { apiKey, baseUrl, collect } from './server.js';

const question = 'Which is colder?';
const City = z.object({ city: z.string() });
const Verdict = z.object({ colder: z.string() });
const verdict = { colder: 'Tromsø' };
const cities = ['Oslo', 'Tromsø'];
const openAI = new OpenAI({ apiKey, baseURL: `${baseUrl}/v1` });

function weather() {
  const asked = [];
  return { asked, execute: async ({ city }) => `${asked.push(city)} degrees` };
}

for (const store of [true, false]) {
  test(`OpenAI's Responses, with store ${store}`, async () => {
    const request = {
      model: 'gpt-5',
      store,
      reasoning: { effort: 'low', summary: 'auto' },
      tools: [zodResponsesFunction({ name: 'weather', parameters: City })],
      text: { format: zodTextFormat(Verdict, 'verdict') },
    };
    const first = await openAI.responses.stream({ ...request, input: question }).finalResponse();
    const calls = first.output.filter((item) => item.type === 'function_call');
    const results = calls.map(({ call_id }) => ({ type: 'function_call_output', call_id, output: '2 degrees' }));
    const history = store ? { previous_response_id: first.id, input: results } : { input: [{ role: 'user', content: question }, ...first.output, ...results] };

    assert.equal(first.output[0].summary[0].text, 'I need the weather in both cities.');
    assert.deepEqual(calls.map((call) => call.parsed_arguments.city), cities);
    assert.deepEqual((await openAI.responses.parse({ ...request, ...history })).output_parsed, verdict);
  });
}

for (const stream of [false, true]) {
  test(`OpenAI's Agents SDK, with stream ${stream}`, async () => {
    // Its traces would go to OpenAI.
    setTracingDisabled(true);
    setDefaultOpenAIClient(openAI);
    const { asked, execute } = weather();
    const tools = [agentTool({ name: 'weather', description: 'Gives the weather.', parameters: City, execute })];
    const result = await run(new Agent({ name: 'Forecaster', tools, outputType: Verdict }), question, { stream });
    await (stream ? collect(result).then(() => result.completed) : null);

    assert.deepEqual([asked, result.finalOutput], [cities, verdict]);
  });
}

const providers = {
  openai: createOpenAI({ apiKey, baseURL: `${baseUrl}/v1` })('gpt-5'),
  google: createGoogleGenerativeAI({ apiKey, baseURL: `${baseUrl}/v1beta` })('gemini-3-flash-preview'),
};
for (const [name, model] of Object.entries(providers)) {
  for (const ask of [generateText, streamText]) {
    test(`Vercel's ${name} provider, with ${ask.name}`, async () => {
      const { asked, execute } = weather();
      const result = await ask({ model, prompt: question, tools: { weather: tool({ inputSchema: City, execute }) }, stopWhen: stepCountIs(3), output: Output.object({ schema: Verdict }) });
      assert.deepEqual(await result.output, verdict);
      assert.deepEqual(asked, cities);

      const messages = [{ role: 'user', content: question }, ...(await result.response).messages, { role: 'user', content: 'Sure?' }];
      assert.deepEqual((await generateText({ model, messages, output: Output.object({ schema: Verdict }) })).output, verdict);
    });
  }
}

const chats = {
  ChatOpenAI: new ChatOpenAI({ apiKey, model: 'gpt-4o', configuration: { baseURL: `${baseUrl}/v1` } }),
  'ChatOpenAI on Responses': new ChatOpenAI({ apiKey, model: 'gpt-5', useResponsesApi: true, configuration: { baseURL: `${baseUrl}/v1` } }),
  ChatGoogleGenerativeAI: new ChatGoogleGenerativeAI({ apiKey, model: 'gemini-2.5-flash', baseUrl }),
};
for (const [name, chat] of Object.entries(chats)) {
  test(`LangChain's ${name}`, async () => {
    const { asked, execute } = weather();
    const lookUp = langChainTool(execute, { name: 'weather', description: 'Gives the weather.', schema: City });
    const messages = [new HumanMessage(question)];
    messages.push(await chat.bindTools([lookUp]).invoke(messages));
    for (const call of messages[1].tool_calls) {
      messages.push(await lookUp.invoke(call));
    }

    assert.deepEqual([asked, await chat.withStructuredOutput(Verdict).invoke(messages)], [cities, verdict]);
  });
}

test("Anthropic's Messages", async () => {
  const { messages: api } = new Anthropic({ apiKey, baseURL: baseUrl });
  const request = {
    model: 'claude-sonnet-4-5',
    max_tokens: 2048,
    thinking: { type: 'enabled', budget_tokens: 1024 },
    tools: [{ name: 'weather', input_schema: z.toJSONSchema(City) }],
    output_config: { format: zodOutputFormat(Verdict) },
  };
  const messages = [{ role: 'user', content: question }];
  const first = await api.stream({ ...request, messages }).finalMessage();
  const calls = first.content.filter((block) => block.type === 'tool_use');
  messages.push({ role: 'assistant', content: first.content }, { role: 'user', content: calls.map(({ id }) => ({ type: 'tool_result', tool_use_id: id, content: '2 degrees' })) });

  assert.deepEqual([first.stop_reason, first.content[0].thinking, calls.map((call) => call.input.city)], ['tool_use', 'I need the weather in both cities.', cities]);
  assert.deepEqual((await api.parse({ ...request, messages })).parsed_output, verdict);
  assert.ok((await api.countTokens({ model: request.model, messages })).input_tokens > 0);
  await assert.rejects(api.create({ ...request, messages, max_tokns: 1 }), (error) => error.status === 400 && error.error.error.type === 'invalid_request_error');
});
