"use strict";

// What Pyodide expects of a JavaScript host, made from the language alone. Nothing here leads out of V8.

// With these Pyodide takes its host for a plain shell, and Emscripten asks `crypto` for random bytes.
globalThis.window = {};
globalThis.read = globalThis.load = () => {
  throw new Error("There are no files.");
};

globalThis.console = { log() {}, debug() {}, info() {}, warn() {}, error() {}, trace() {} };

// No code runs between two runs, so a timer never fires.
globalThis.setTimeout = () => 0;
globalThis.clearTimeout = () => {};
globalThis.FinalizationRegistry = class {
  register() {}
  unregister() {}
};
delete Atomics.waitAsync;
WebAssembly.compile = async (bytes) => new WebAssembly.Module(bytes);

{
  const start = Date.now();
  globalThis.performance = { now: () => Date.now() - start };
}

globalThis.TextEncoder = class {
  encode(text) {
    const binary = unescape(encodeURIComponent(text.toWellFormed()));
    return Uint8Array.from(binary, (character) => character.charCodeAt(0));
  }

  encodeInto(text, target) {
    const bytes = this.encode(text);
    target.set(bytes);
    return { read: text.length, written: bytes.length };
  }
};

globalThis.TextDecoder = class {
  constructor(encoding = "utf-8") {
    this.encoding = encoding;
  }

  decode(bytes) {
    const units = this.encoding === "utf-16le" ? new Uint16Array(bytes.slice().buffer) : bytes;
    let text = "";
    for (let start = 0; start < units.length; start += 8192) {
      text += String.fromCharCode.apply(null, units.subarray(start, start + 8192));
    }

    return this.encoding.replace("-", "") === "utf8" ? text.replace(/[\x80-\xff][\x80-\xbf]{0,3}/g, fromUtf8) : text;

    function fromUtf8(sequence) {
      try {
        return decodeURIComponent(escape(sequence));
      } catch {
        return "\ufffd";
      }
    }
  }
};

// ChaCha20's key stream, from a key that the host draws anew for each interpreter.
function randomSource(key) {
  const state = new Uint32Array([0x61707865, 0x3320646e, 0x79622d32, 0x6b206574, ...new Uint32Array(key), 0, 0, 0, 0]);
  const block = new Uint32Array(16);
  const bytes = new Uint8Array(block.buffer);
  let used = bytes.length;

  function mix(sum, added, turned, bits) {
    block[sum] += block[added];
    const word = block[turned] ^ block[sum];
    block[turned] = (word << bits) | (word >>> (32 - bits));
  }

  function refill() {
    block.set(state);
    for (let round = 0; round < 20; round++) {
      for (let a = 0; a < 4; a++) {
        // Columns and diagonals take turns.
        const [b, c, d] = [1, 2, 3].map((row) => 4 * row + ((a + row * (round % 2)) % 4));
        mix(a, b, d, 16);
        mix(c, d, b, 12);
        mix(a, b, d, 8);
        mix(c, d, b, 7);
      }
    }

    state.forEach((word, index) => (block[index] += word));
    state[12]++;
    used = 0;
  }

  return {
    getRandomValues(target) {
      for (let index = 0; index < target.length; index++) {
        if (used === bytes.length) refill();
        target[index] = bytes[used++];
      }

      return target;
    },
  };
}
