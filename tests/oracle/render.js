// Renders a chat template. Reads {template, context} on stdin, and writes the prompt.
const { Template } = require('@huggingface/jinja');

const { template, context } = JSON.parse(require('node:fs').readFileSync(0, 'utf8'));
process.stdout.write(new Template(template).render(context));
