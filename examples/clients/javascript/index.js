// Five kinds of structured answer, with Google's JavaScript SDK. Start `formwork serve`, then: npm ci && node index.js
import { GoogleGenAI, Type } from '@google/genai';

const ai = new GoogleGenAI({
  apiKey: process.env.GEMINI_API_KEY ?? 'unused',
  httpOptions: { baseUrl: process.env.GOOGLE_GEMINI_BASE_URL ?? 'http://127.0.0.1:8080' },
});

async function ask(contents, config) {
  const response = await ai.models.generateContent({
    model: 'gemini-2.5-flash',
    contents,
    config: { responseMimeType: 'application/json', temperature: 0, maxOutputTokens: 200, ...config },
  });
  return response.text;
}

const show = (json) => console.log(JSON.stringify(JSON.parse(json)));
const object = (properties) => ({ type: Type.OBJECT, properties, required: Object.keys(properties), propertyOrdering: Object.keys(properties) });
const list = (items, maxItems) => ({ type: Type.ARRAY, items, minItems: 1, maxItems });
const text = { type: Type.STRING };

// A list of recipes.
show(await ask('Give two recipes for soup.', { responseSchema: list(object({ name: text, ingredients: list(text, 5) }), 2) }));

// An enum, without quotes.
console.log(await ask('Which kind of instrument is a violin?', {
  responseMimeType: 'text/x.enum',
  responseSchema: { ...text, enum: ['percussion', 'string', 'woodwind', 'brass'] },
}));

// An enum inside objects.
show(await ask('Name two desserts, and say how hard each is to make.', {
  responseSchema: list(object({ dessert: text, difficulty: { ...text, enum: ['easy', 'medium', 'hard'] } }), 2),
}));

// A forecast, with null for what the text does not say.
const reading = { type: Type.INTEGER, nullable: true };
show(await ask('Oslo will have snow tomorrow, and 2 degrees.', { responseSchema: object({ city: text, degrees: reading, humidity: reading }) }));

// A recursive schema. At the token limit the answer is closed, and is still valid.
show(await ask('Outline a short talk on bees.', {
  responseJsonSchema: {
    type: 'object',
    properties: { title: { type: 'string' }, sections: { type: 'array', items: { $ref: '#' }, maxItems: 2 } },
    required: ['title', 'sections'],
  },
}));
