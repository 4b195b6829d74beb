// The ready examples. Their people, firms and orders are invented.
import { parse } from './json.js';
import { print } from './printer.js';

const record = (properties) => ({ type: 'object', properties, required: Object.keys(properties) });
const text = { type: 'string' };
const quoted = { type: 'string', 'x-quote': true };

function example(prompt, schema, settings) {
  const usual = { system: '', temperature: '0', maxTokens: '500', thinking: '0', search: false, urls: false, code: false };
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
      email: { ...text, format: 'email' },
      city: { type: ['string', 'null'] },
      years_of_experience: { type: 'integer', minimum: 0, maximum: 60 },
      works: { enum: ['remotely', 'in an office', 'both'] },
      skills: { type: 'array', items: quoted, uniqueItems: true, maxItems: 3 },
    })),

  Classify: example(
    'Classify this invented message from a customer.\n\n"I cannot login. My password is refused at every login. This is terrible."',
    record({
      topic: { enum: ['billing', 'delivery', 'login', 'feature request'] },
      sentiment: { enum: ['positive', 'neutral', 'negative'] },
    })),

  List: example(
    'List each item of this invented order.\n\nPlywood: quantity 12, price 31.50\nSteel ties: quantity 40, price 2.25\nTimber beams: quantity 6, price 18.00',
    { type: 'array', items: record({ item: text, quantity: { type: 'integer', minimum: 1 }, price: { type: 'number', multipleOf: 0.01 } }), minItems: 1, maxItems: 3 }),

  Think: example(
    'Each wall needs 4 panels, and there are 3 walls. What is the total number of panels?',
    record({ panels: { type: 'integer', minimum: 0 } }),
    { thinking: '120' }),

  Recurse: example(
    'Outline a short talk on bees.',
    record({ title: { ...text, maxLength: 60 }, sections: { type: 'array', items: { $ref: '#' }, maxItems: 2 } }),
    { maxTokens: '120' }),

  Blank: example(''),
};
