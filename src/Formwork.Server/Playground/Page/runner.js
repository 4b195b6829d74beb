// Runs one request at a time, and stops it.
import { Answer } from './answer.js';
import { showAnswer, showFault } from './answer-panel.js';
import { generate } from './api.js';
import { askForKey } from './connection.js';
import { byId } from './dom.js';
import { inPageWords, writeBody } from './request.js';

let running;

export const isRunning = () => Boolean(running);

function release() {
  running = undefined;
  byId('run').textContent = 'Run';
}

export function stop() {
  if (running) {
    running.controller.abort();
    running.answer.end('stopped');
    showAnswer(running.answer);
    release();
  }
}

export async function run(request) {
  stop();
  const answer = new Answer(request);
  const controller = new AbortController();
  running = { answer, controller };
  byId('run').textContent = 'Stop';
  byId('answer-panel').scrollIntoView({ block: 'nearest' });
  showAnswer(answer);
  try {
    const { warnings, chunks } = await generate(request.model, writeBody(request, { explain: true }), controller.signal);
    answer.warnings = warnings.map((warning) => inPageWords(warning, request));
    for await (const chunk of chunks) {
      controller.signal.throwIfAborted();
      answer.add(chunk);
      showAnswer(answer);
    }
    controller.signal.throwIfAborted();
    if (!answer.finishReason) {
      throw new Error('The connection closed before the answer was whole. Run it again.');
    }
    answer.end('done');
  } catch (fault) {
    if (controller.signal.aborted) {
      return;
    }
    answer.end('failed');
    showFault(fault.needsKey ? 'This server needs one of its API keys.' : inPageWords(fault.message, request));
    if (fault.needsKey) {
      askForKey();
    }
  }
  showAnswer(answer);
  release();
}
