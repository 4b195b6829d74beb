// A request as a program. Each reads its key from the environment, and its files from the working folder.
import { baseUrl, hasKey, modelPath } from './api.js';
import { parse } from './json.js';
import { print, quote } from './printer.js';
import { writeBody } from './request.js';

const tree = (value) => parse(JSON.stringify(value)).root;
const indented = (lines, indent) => lines.filter(Boolean).map((line) => `${indent}${line},`).join('\n');
const snakeCase = (name) => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
const pascalCase = (name) => name[0].toUpperCase() + name.slice(1);
const shellQuote = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** The SDKs take in one object what the wire has in several. */
const settings = ({ system, tools, config }) => Object.entries({ systemInstruction: system, tools, ...config }).filter(([, value]) => value !== undefined);

function curl(request) {
  const files = request.parts.filter((part) => part.name);
  const body = parse(writeBody({ ...request, parts: request.parts.map((part) => ({ ...part, data: '' })) })).root;
  const command = [
    `curl -sS ${shellQuote(baseUrl + modelPath(request.model, 'generateContent'))}`,
    hasKey() && '-H "x-goog-api-key: $GEMINI_API_KEY"',
    "-H 'Content-Type: application/json'",
  ].filter(Boolean).join(' \\\n  ');
  if (files.length === 0) {
    return `${command} \\\n  -d ${shellQuote(print(body))}`;
  }

  // The files come before the schema, and a text's own quotes are escaped, so the first matches are theirs.
  let rest = print(body);
  const lines = files.flatMap((file) => {
    const gap = rest.indexOf('"data": ""') + '"data": "'.length;
    const before = rest.slice(0, gap);
    rest = rest.slice(gap);
    return [`printf %s ${shellQuote(before)}`, `base64 < ${shellQuote(file.name)} | tr -d '\\n'`];
  });
  return `{\n${lines.join('\n')}\nprintf %s ${shellQuote(rest)}\n} | ${command} \\\n  --data-binary @-`;
}

function python(request) {
  const language = { step: '    ', literal: (text) => ({ true: 'True', false: 'False', null: 'None' })[text] ?? text };
  const indent = ' '.repeat(8);
  const part = ({ text, name, mimeType }) => (text ? quote(text) : `types.Part.from_bytes(data=open(${quote(name)}, "rb").read(), mime_type=${quote(mimeType)})`);
  const setting = ([name, value]) => `${quote(snakeCase(name))}: ${print(tree(value), { ...language, key: (key) => quote(snakeCase(key)) }, indent)}`;
  return `# pip install google-genai
import os

from google import genai
${request.parts.some((each) => each.name) ? 'from google.genai import types\n' : ''}
client = genai.Client(
    api_key=os.environ.get("GEMINI_API_KEY", "unused"),
    http_options={"base_url": ${quote(baseUrl)}},
)
response = client.models.generate_content(
    model=${quote(request.model)},
    contents=[
${indented(request.parts.map(part), indent)}
    ],
    config={
${indented([...settings(request).map(setting), request.schema && `"response_json_schema": ${print(request.schema, language, indent)}`], indent)}
    },
)
print(response.text)`;
}

function javaScript(request) {
  // A plain __proto__ key would set the prototype.
  const language = { key: (key) => (key === '__proto__' ? `[${quote(key)}]` : /^[a-z_$][\w$]*$/i.test(key) ? key : quote(key)) };
  const indent = ' '.repeat(4);
  const part = ({ text, name, mimeType }) => (text ? `{text: ${quote(text)}}` : `{inlineData: {mimeType: ${quote(mimeType)}, data: readFileSync(${quote(name)}, "base64")}}`);
  const setting = ([name, value]) => `${name}: ${print(tree(value), language, indent)}`;
  return `// npm install @google/genai, and save this as an .mjs file.
${request.parts.some((each) => each.name) ? 'import {readFileSync} from "node:fs";\n' : ''}import {GoogleGenAI} from "@google/genai";

const ai = new GoogleGenAI({
  apiKey: process.env.GEMINI_API_KEY ?? "unused",
  httpOptions: {baseUrl: ${quote(baseUrl)}},
});
const response = await ai.models.generateContent({
  model: ${quote(request.model)},
  contents: [
${indented(request.parts.map(part), indent)}
  ],
  config: {
${indented([...settings(request).map(setting), request.schema && `responseJsonSchema: ${print(request.schema, language, indent)}`], indent)}
  },
});
console.log(response.text);`;
}

/** A value as C# makes it, where the type is known from its place. */
function cSharpValue(value) {
  if (typeof value !== 'object') {
    return typeof value === 'string' ? quote(value) : `${value}`;
  }
  if (Array.isArray(value)) {
    return `[${value.map(cSharpValue).join(', ')}]`;
  }
  const members = Object.entries(value).filter(([, member]) => member !== undefined).map(([name, member]) => `${pascalCase(name)} = ${cSharpValue(member)}`);
  return members.length > 0 ? `new() { ${members.join(', ')} }` : 'new()';
}

function cSharp(request) {
  const indent = ' '.repeat(4);
  const part = ({ text, name, mimeType }) =>
    (text ? cSharpValue({ text }) : `new() { InlineData = new() { MimeType = ${quote(mimeType)}, Data = System.IO.File.ReadAllBytes(${quote(name)}) } }`);
  const setting = ([name, value]) => `${pascalCase(name)} = ${cSharpValue(name === 'systemInstruction' ? { parts: [{ text: value }] } : value)}`;

  // JSON never has three quotes in a row, so it cannot end a raw string.
  const inner = indent + indent;
  const schema = request.schema && `ResponseJsonSchema = JsonNode.Parse("""\n${inner}${print(request.schema, {}, inner)}\n${inner}""")`;

  // This SDK's Text has the thoughts in it.
  const answer = request.config.thinkingConfig?.includeThoughts ? 'response.Candidates![0].Content!.Parts![^1].Text' : 'response.Text';
  return `// dotnet add package Google.GenAI
${schema ? 'using System.Text.Json.Nodes;\n' : ''}using Google.GenAI;
using Google.GenAI.Types;

using var client = new Client(
    apiKey: System.Environment.GetEnvironmentVariable("GEMINI_API_KEY") ?? "unused",
    httpOptions: new HttpOptions { BaseUrl = ${quote(baseUrl)} });
List<Part> parts =
[
${indented(request.parts.map(part), indent)}
];
var config = new GenerateContentConfig
{
${indented([...settings(request).map(setting), schema], indent)}
};
var response = await client.Models.GenerateContentAsync(
    ${quote(request.model)}, new Content { Role = "user", Parts = parts }, config);
Console.WriteLine(${answer});`;
}

export const snippets = { curl, Python: python, JavaScript: javaScript, 'C#': cSharp };
