// The ready examples. Their people, firms and orders are invented.
import { parse } from './json.js';
import { print } from './printer.js';

const record = (properties) => ({ type: 'object', properties, required: Object.keys(properties) });
const text = { type: 'string' };
const quoted = { type: 'string', 'x-quote': true };

function example(prompt, schema, settings) {
  const usual = { system: '', temperature: '0', maxTokens: '500', thinking: '0', search: false, urls: false };
  return { prompt, schema: schema ? print(parse(JSON.stringify(schema)).root) : '', ...usual, ...settings };
}

export const examples = {
  Extract: example(
    `Extract the details from this invented resume.

Maya Okafor
Senior Data Engineer
Email: maya.okafor@example.com
City: Lisbon

Data engineer with 9 years of experience. Works remotely.

Skills: Python, SQL, Kafka`,
    record({
      name: quoted,
      job_title: quoted,
      email: { type: ['string', 'null'], format: 'email' },
      city: { type: ['string', 'null'] },
      years_of_experience: { type: 'integer', minimum: 0, maximum: 60 },
      works: { enum: ['remotely', 'in an office', 'both'] },
      skills: { type: 'array', items: text, uniqueItems: true, maxItems: 5 },
    })),

  Classify: example(
    'Classify this invented message from a customer.\n\n"I was charged twice for my March invoice. This is terrible. Please give me my money back."',
    record({
      topic: { enum: ['billing', 'delivery', 'login', 'feature request'] },
      sentiment: { enum: ['positive', 'neutral', 'negative'] },
      wants_refund: { type: 'boolean' },
    })),

  List: example(
    'List each item of this invented order.\n\n12 plywood sheets at 31.50 each\n40 steel ties at 2.25 each\n6 timber beams at 18.00 each',
    { type: 'array', items: record({ item: text, quantity: { type: 'integer', minimum: 1 }, price: { type: 'number', multipleOf: 0.01 } }), minItems: 1, maxItems: 3 }),

  Think: example(
    'A wall needs 4 panels. How many panels do 3 walls need?',
    record({ panels: { type: 'integer', minimum: 0 } }),
    { thinking: '120' }),

  Recurse: example(
    'Outline a short talk on bees.',
    record({ title: { ...text, maxLength: 60 }, sections: { type: 'array', items: { $ref: '#' }, maxItems: 2 } }),
    { maxTokens: '120' }),

  Blank: example(''),
};
