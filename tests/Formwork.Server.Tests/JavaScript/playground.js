// Drives the playground in Chromium, against the server and the scripted models that PlaygroundTests started.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import axe from 'axe-core';
import { launch } from './browser.js';
import { apiKey, baseUrl } from './server.js';

const browser = await launch();
after(() => browser.close());

// The tests share one tab, since opening another takes longer than most of them.
const tab = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
const faults = [];
tab.on('pageerror', (fault) => faults.push(fault.message));
tab.on('console', (line) => line.type() === 'error' && !line.text().startsWith('Failed to load resource') && faults.push(line.text()));
tab.on('request', (request) => request.url().startsWith(`${baseUrl}/`) || faults.push(request.url()));

const record = (properties) => JSON.stringify({ type: 'object', properties, required: Object.keys(properties) });
const text = { type: 'string' };

/** A test of a fresh page. It fails on any script error, breach of the content policy, or request to another site. */
function pageTest(name, body, { signedIn = true, colorScheme = 'light', viewport = { width: 1280, height: 720 } } = {}) {
  test(name, async () => {
    await tab.setViewportSize(viewport);
    await tab.emulateMedia({ colorScheme });
    await tab.goto(baseUrl);
    try {
      if (signedIn) {
        await giveKey(tab, apiKey);
        await tab.locator('#key-dialog').waitFor({ state: 'hidden' });
      }
      await body(tab);
      assert.deepEqual(faults, []);
    } finally {
      faults.length = 0;
      await tab.evaluate(() => sessionStorage.clear());
    }
  });
}

async function giveKey(page, key) {
  await page.locator('#key').fill(key);
  await page.keyboard.press('Enter');
}

const shows = (page, selector, words) => page.locator(selector, { hasText: words }).first().waitFor();
const texts = (page, selector) => page.locator(selector).allTextContents();
const selection = (page) => page.evaluate(() => document.activeElement.value.slice(document.activeElement.selectionStart, document.activeElement.selectionEnd));

async function compose(page, model, prompt, schema) {
  await page.locator('#model').selectOption(model);
  await page.locator('#prompt').fill(prompt);
  await page.locator('#schema').fill(schema);
}

/** Runs, and gives the status at the end. */
async function run(page) {
  await Promise.all([page.waitForResponse(/streamGenerateContent/), page.locator('#run').click()]);
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await shows(page, '#status', /Fits|Failed/);
  return page.locator('#status').textContent();
}

async function drop(page, name, type, bytes) {
  const dataTransfer = await page.evaluateHandle((file) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(file.bytes)], file.name, { type: file.type }));
    return transfer;
  }, { name, type, bytes: [...bytes] });
  await page.dispatchEvent('#prompt', 'drop', { dataTransfer });
}

async function assertAccessible(page) {
  await page.evaluate(axe.source);

  // Axe would fetch the style sheets itself.
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
  assert.deepEqual(violations.flatMap((rule) => rule.nodes.map((node) => `${rule.id} ${node.target}: ${node.failureSummary}`)), []);
}

pageTest('the key is asked for, refused if wrong, and kept with the draft over a reload', async (page) => {
  await giveKey(page, 'wrong');
  await shows(page, '#key-fault', 'not one of');
  await page.keyboard.press('Escape');
  await page.locator('#run').click();
  await giveKey(page, apiKey);
  await shows(page, '#problems', 'will be enforced');
  await page.locator('#prompt').fill('My own words.');
  await page.getByLabel('Classify').check();
  await page.reload();
  await shows(page, '#problems', 'will be enforced');
  await page.getByLabel('Extract').check();
  assert.equal(await page.locator('#prompt').inputValue(), 'My own words.');
  await page.getByText('Reset example').click();
  assert.match(await page.locator('#prompt').inputValue(), /Maya/);
}, { signedIn: false });

pageTest('every example has a sound schema and is answered', async (page) => {
  for (const name of (await texts(page, '#examples label')).filter((each) => each !== 'Blank')) {
    await page.getByRole('radio', { name }).check();
    assert.equal(await run(page), 'Fits the schema', name);
    await shows(page, '#problems', 'will be enforced');
    JSON.parse(await page.locator('#json').textContent());
  }
  await page.getByLabel('Blank').check();
  await page.locator('#run').click();
  await shows(page, '#fault', 'Write a prompt');
});

pageTest('faults and warnings are marked where they stand', async (page) => {
  for (const [schema, line, marked] of [
    ['{\n"type": "string",\n}', 'Fault, line 2 Remove this comma', ','],
    ['{\n\n type: "string"}', 'Fault, line 3 Give a key', 'type'],
    ['{"type": "str', 'Fault, line 1 Close this string', '"str'],
    ['{"type": “string”}', 'straight double quotes', '“string”'],
    ['{"type": "string"\u00a0}', 'invisible character', '\u00a0'],
    ['['.repeat(600), 'nested more than', '['],
    ['\n[]', 'Fault, line 2 A schema is an object', '[]'],
    ['{"properties": {\n"🌊/~": {\n"pattern": "("}}}', 'Fault, line 3', '"pattern":"("'],
    ['{"type": "string",\n"maxLenght": 3}', /Warning, line 2.*maxLength/, '"maxLenght":3'],
  ]) {
    await page.locator('#schema').fill(schema);
    await shows(page, '#problems', line);
    assert.equal((await texts(page, '#schema-paint :is(.fault, .warning)')).join(''), marked);
  }
  await page.locator('#problems button').click();
  assert.equal(await selection(page), '"maxLenght": 3');
});

pageTest('numbers and the order of keys stay as typed, through tidying and in the table', async (page) => {
  await compose(page, 'sample', 'Go.', '{"properties":{"b":{"const":12345678901234567891},"1":{"const":[]}},"required":["b","1"],"type":"object"}');
  await page.getByText('Tidy').click();
  assert.match(await page.locator('#schema').inputValue(), /^\{\n {2}"properties": \{\n {4}"b": \{"const": 12345678901234567891\}/);
  await run(page);
  assert.deepEqual(await texts(page, '#table tbody th'), ['b', '1']);
  assert.deepEqual(await texts(page, '#table .value'), ['12345678901234567891', 'empty list']);
});

pageTest('an answer shows forced text, confidence, options, quotes and figures', async (page) => {
  await compose(page, 'doubting', '🌊 It snows in Tromsø today.', record({ city: { ...text, 'x-quote': true }, sky: { enum: ['snow', 'rain'] } }));
  await run(page);
  assert.deepEqual(JSON.parse(await page.locator('#json').textContent()), { city: 'Tromsø', sky: 'snow' });
  assert.match((await texts(page, '#json .forced')).join(''), /^(?!.*Troms).*city.*sky/s);
  assert.match((await texts(page, '#json .chosen')).join(''), /Troms/);
  assert.deepEqual(await texts(page, '#table tr:last-child :is(.confidence, .options)'), ['rain 25%', '75%']);
  assert.match(await page.locator('#figures').textContent(), /^Tokens in[\d,]+.*Tokens out\d+First text\d.*Total time\d/);
  await page.getByRole('button', { name: 'quoted' }).click();
  assert.equal(await selection(page), 'Tromsø');
  await page.locator('#copy-answer').click();
  await shows(page, '#copy-answer', 'Copied');
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), '{"city": "Tromsø", "sky": "snow"}');
  await assertAccessible(page);
  await page.locator('#schema').fill('{}');
  await shows(page, '#status', 'Before your edits');
});

pageTest('thoughts and citations are shown, and markup anywhere stays text', async (page) => {
  await compose(page, 'searching', 'Who keeps the lighthouse?', record({ '<u>hail</u>': text, fact: text }));
  await page.getByLabel('Search and cite').check();
  await page.getByLabel('Thinking tokens').fill('100');
  await drop(page, '<s>a<s>.txt', 'text/plain', Buffer.from('A note.'));
  await shows(page, '#files', '<s>a<s>.txt');
  assert.equal(await run(page), 'Fits the schema');
  assert.deepEqual(await texts(page, '#thought-text'), ['I <em>think</em> so.']);
  assert.deepEqual(await texts(page, '#table td:nth-child(2)'), ['🌊🌊🌊 <i>Ahoy</i>', 'Åse Vøll keeps the lighthouse.[1]']);
  assert.match(await page.locator('#sources li').textContent(), /Skerry Light.*Åse Vøll keeps the lighthouse/);
  assert.equal(await page.locator('u, s, em, i, #sources a').count(), 0);
  await assertAccessible(page);
}, { colorScheme: 'dark' });

pageTest('code and what it printed are shown as text, in their order', async (page) => {
  await compose(page, 'coding', 'What is 6 times 7?', record({ total: { type: 'number' } }));
  await page.getByLabel('Run Python').check();
  assert.equal(await run(page), 'Fits the schema');
  assert.match((await texts(page, '#runs > *')).join('|'), /^Python\|print\('<b>'\).*\|It failed:\|<b>.*ZeroDivisionError.*\|print\(6 \* 7\)\|It printed:\|42$/s);
  assert.deepEqual(await texts(page, '#table td:nth-child(2)'), ['42']);
  await assertAccessible(page);
});

pageTest('by keyboard alone, an answer streams into both views and is stopped', async (page) => {
  await compose(page, 'endless', 'Go.', record({ word: text }));
  await page.getByLabel('Token limit').fill('');
  await page.locator('#schema').focus();
  await page.keyboard.press('Tab');
  assert.notEqual(await page.evaluate(() => document.activeElement.id), 'schema');
  await page.keyboard.press('Control+Enter');
  await shows(page, '#table .value', /^\w{3}/);
  await shows(page, '#run', 'Stop');
  await page.keyboard.press('Escape');
  await shows(page, '#status', 'Stopped');
  assert.match(await page.locator('#json').textContent(), /^\{\s+"word": "\w+$/);
  await shows(page, '#notes', 'only the start');

  await page.getByLabel('Token limit').fill('20');
  assert.equal(await run(page), 'Fits the schema');
  await shows(page, '#notes', /limit/i);

  await page.locator('#model').selectOption('failing');
  assert.equal(await run(page), 'Failed');
  await shows(page, '#fault', 'out of memory');
});

pageTest('a dropped file is read, and a refusal names it', async (page) => {
  await compose(page, 'sample', 'Who?', record({ name: { ...text, 'x-quote': true, const: 'Zoë' } }));
  await drop(page, 'empty.txt', 'text/plain', []);
  await shows(page, '#file-fault', 'empty.txt is empty');
  await drop(page, 'old.txt', 'text/plain', Buffer.from('It was Zoë who came.', 'latin1'));
  await shows(page, '#files', 'old.txt');
  assert.equal(await run(page), 'Failed');
  await shows(page, '#fault', /^old\.txt: .*charset/);
  await page.getByLabel('MIME type of old.txt').fill('text/plain; charset=windows-1252');
  await run(page);
  assert.deepEqual(await texts(page, '#table td:nth-child(2)'), ['Zoëquoted from old.txt']);
  await page.getByLabel('Remove old.txt').click();
  assert.equal(await page.locator('#files li').count(), 0);
});

pageTest('copied code asks what the page asks, and never holds the key', async (page) => {
  const folder = mkdtempSync(join(tmpdir(), 'formwork-'));
  after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "it's.txt"), 'A note.');
  await compose(page, 'hashing', 'It\'s "$HOME", `pwd`, \\n, 🌊 and "data": "".\n\tBye', record({ hash: { ...text, description: 'It\'s "" $x' } }));
  await page.getByLabel('System instruction').fill('Be brief.');
  await page.locator('#file-picker').setInputFiles(join(folder, "it's.txt"));
  await shows(page, '#files', "it's.txt");
  await run(page);
  const answer = JSON.parse(await page.locator('#json').textContent());
  assert.match(answer.hash, /^[0-9A-F]{16}$/);

  await page.getByText('Get code').click();
  const code = {};
  for (const language of ['curl', 'Python', 'JavaScript', 'C#']) {
    await page.getByRole('radio', { name: language }).check();
    await page.locator('#copy-code').click();
    code[language] = await page.evaluate(() => navigator.clipboard.readText());
    assert.ok(code[language].includes('GEMINI_API_KEY') && code[language].includes(baseUrl) && !code[language].includes(apiKey), language);
  }
  const printed = (program, ...words) => JSON.parse(execFileSync(program, words, { cwd: folder, encoding: 'utf8' }));
  assert.deepEqual(JSON.parse(printed('bash', '-c', code.curl).candidates[0].content.parts[0].text), answer);
  assert.deepEqual(printed('node', '--input-type=module', '-e', code.JavaScript.replace('"@google/genai"', JSON.stringify(import.meta.resolve('@google/genai')))), answer);
});

pageTest('on a phone, a list of records is a grid and nothing runs off the screen', async (page) => {
  await compose(page, 'sample', 'Go.', '{"const": [{"item": "tie", "count": 40}, {"item": "beam", "note": null}]}');
  await run(page);
  assert.deepEqual(await texts(page, '#table thead th'), ['#', 'item', 'count', 'note']);
  assert.deepEqual(await texts(page, '#table .value'), ['tie', '40', 'beam', 'null']);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  await assertAccessible(page);
}, { viewport: { width: 320, height: 640 } });

pageTest('a list of fields runs as a schema, and an example is offered one', async (page) => {
  await compose(page, 'sample', 'Go.', 'name, age int');
  assert.equal(await run(page), 'Fits the schema');
  assert.deepEqual(await texts(page, '#table tbody th'), ['name', 'age']);
  await page.locator('#schema').fill('name, age itn');
  await shows(page, '#problems', 'is not a type');

  await page.locator('#schema').fill('{"title": "Dune", "type": "novel", "items": [{"price": 4}, {"sold": true}]}');
  await page.locator('#run').click();
  await shows(page, '#fault', 'looks like an example');
  await page.getByText('Make a schema from it').click();
  await shows(page, '#problems', 'will be enforced');
  const { required, properties } = JSON.parse(await page.locator('#schema').inputValue());
  assert.deepEqual(required, ['title', 'type', 'items']);
  assert.deepEqual(properties.items.items.properties, { price: { type: ['number', 'null'] }, sold: { type: ['boolean', 'null'] } });
});

pageTest('on a phone, Run is in sight, the colours are explained and search needs a source', async (page) => {
  const { y, height } = await page.locator('#run').boundingBox();
  assert.ok(y >= 0 && y + height <= 640);
  await compose(page, 'doubting', 'It snows in Tromsø.', record({ city: text, sky: { enum: ['snow', 'rain'] } }));
  await run(page);
  await shows(page, '#confidence-key', 'Green is 80%');
  const manual = await page.request.get(await page.getByRole('link', { name: 'Manual' }).evaluate((link) => link.href));
  assert.match(await manual.text(), /^# The playground/);

  assert.ok(await page.getByLabel('Search and cite').isVisible());
  await page.route('**/playground/features', (route) => route.fulfill({ json: { search: false } }), { times: 1 });
  await page.reload();
  await page.locator('#change-key').waitFor();
  assert.ok(await page.getByLabel('Search and cite').isHidden());
}, { viewport: { width: 320, height: 640 } });
