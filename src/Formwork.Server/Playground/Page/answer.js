// An answer, gathered from the chunks of its stream.

/** Turns an offset in a text's UTF-8 bytes, as the wire gives them, into an index of the string. */
export const indexAt = (text, offset = 0) => new TextDecoder('utf-8', { ignoreBOM: true }).decode(new TextEncoder().encode(text).subarray(0, offset)).length;

export class Answer {
  /** One of waiting, writing, done, stopped and failed. */
  state = 'waiting';
  text = '';

  /** For each index of the text, whether the schema left the model no choice. */
  forced = [];
  thought = '';

  /** Each piece of code, and once it has run its outcome and output. */
  runs = [];

  /** By JSON Pointer: confidence, options and quote. */
  fields = new Map();
  warnings = [];
  urls = [];
  usage = {};

  /** Whether the form has changed since the request was made. */
  isOutdated = false;

  #started = performance.now();

  constructor(request) {
    this.request = request;
  }

  add({ candidates: [candidate], usageMetadata, modelVersion }) {
    this.model = modelVersion;
    this.state = 'writing';
    this.usage = usageMetadata;
    this.firstMilliseconds ??= performance.now() - this.#started;
    for (const { text = '', thought, executableCode, codeExecutionResult } of candidate.content.parts) {
      if (executableCode) {
        this.runs.push({ code: executableCode.code });
      } else if (codeExecutionResult) {
        Object.assign(this.runs.at(-1), codeExecutionResult);
      } else if (thought) {
        this.thought += text;
      } else {
        const start = this.text.length;
        this.text += text;
        this.forced.length = this.text.length;
        this.forced.fill(candidate.formwork?.forced === true, start);
      }
    }
    candidate.formwork?.fields?.forEach((field) => this.fields.set(field.pointer, field));
    this.urls = candidate.urlContextMetadata?.urlMetadata ?? this.urls;
    this.grounding = candidate.groundingMetadata;
    this.finishReason = candidate.finishReason;
    this.finishMessage = candidate.finishMessage;
  }

  end(state) {
    this.state = state;
    this.milliseconds = performance.now() - this.#started;
  }

  /** The spans of the text that sources support, each with the sources' indices. */
  citations() {
    return (this.grounding?.groundingSupports ?? []).map(({ segment, groundingChunkIndices }) =>
      ({ start: indexAt(this.text, segment.startIndex), end: indexAt(this.text, segment.endIndex), text: segment.text, sources: groundingChunkIndices }));
  }
}
