// Reads a request per line and writes an answer per line.
//   {"pattern": P, "texts": [...]}  tests strings against an ECMA-262 pattern
//   {"schema": S, "texts": [...]}   validates JSON texts against a schema's text
// The answer is {"faults": [...]}, with null for each text that fits, or {"undecided": why}.
"use strict";
const readline = require("node:readline");
const vm = require("node:vm");
const { compile } = require("./validator.js");

function judge({ pattern, schema, texts }) {
  if (pattern !== undefined) {
    // V8 also tries an empty match between the halves of a surrogate pair, where ECMA-262 tries none.
    const expression = new RegExp(`^[^]*?(?:${pattern})`, "u");
    return texts.map((text) => (expression.test(text) ? null : "no match"));
  }
  const validate = compile(JSON.parse(schema));
  return texts.map((text) => (validate(JSON.parse(text)) ? null : JSON.stringify(validate.errors.slice(0, 3))));
}

// Only a script can be given a time limit, and a backtracking pattern can take for ever.
const script = new vm.Script("judge(request)");
const context = vm.createContext({ judge });

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  let answer;
  try {
    context.request = JSON.parse(line);
    answer = { faults: script.runInContext(context, { timeout: context.request.pattern === undefined ? 5000 : 500 }) };
  } catch (error) {
    answer = { undecided: String(error) };
  }
  console.log(JSON.stringify(answer));
});
