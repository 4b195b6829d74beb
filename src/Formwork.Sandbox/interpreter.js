// Starts Pyodide and runs code in it. The host calls the methods of the object at the end.
(() => {
  const given = {};
  let module, pyodide, runCode;
  let bootFault = "It waits for something that never comes.";
  let printed = [];
  let room = Infinity;
  let maxMemory = Infinity;

  // Python cannot catch what JavaScript throws through it, so this ends the run.
  function write(stream, buffer, offset, length) {
    const kept = Math.min(length, Math.max(room, 0));
    printed.push(new Uint8Array(buffer.buffer, buffer.byteOffset + offset, kept).slice());
    room -= length;
    if (room < 0) throw new Error("The output is too long.");
    return length;
  }

  function takeOutput() {
    const bytes = new Uint8Array(printed.reduce((length, piece) => length + piece.length, 0));
    printed.reduce((offset, piece) => (bytes.set(piece, offset), offset + piece.length), 0);
    printed = [];
    return new TextDecoder().decode(bytes);
  }

  // Emscripten grows Python's heap through this, and a refusal becomes a MemoryError.
  function limitHeap() {
    const grow = WebAssembly.Memory.prototype.grow;
    WebAssembly.Memory.prototype.grow = function (pages) {
      if (this.buffer.byteLength + pages * 65536 > maxMemory) throw new RangeError("Out of memory.");
      return grow.call(this, pages);
    };
  }

  // Python can get hold of JavaScript objects, so none of them may lead to a compiler. V8's flaws are mostly there.
  function removeCompilers() {
    for (const sample of [function () {}, async function () {}, function* () {}, async function* () {}]) {
      Object.defineProperty(Object.getPrototypeOf(sample), "constructor", { value: undefined, configurable: false });
    }

    for (const kind of [WebAssembly.Module, WebAssembly.Instance, WebAssembly.Memory, WebAssembly.Table]) {
      delete kind.prototype.constructor;
    }

    for (const name of ["Module", "Instance", "Memory", "compile", "instantiate", "validate"]) {
      delete WebAssembly[name];
    }

    globalThis.eval = undefined;
    globalThis.Function = { prototype: Function.prototype, [Symbol.hasInstance]: (item) => typeof item === "function" };
  }

  return {
    reserve: (name, length) => (given[name] = new ArrayBuffer(length)),

    compile() {
      module = new WebAssembly.Module(given.module);
      given.module = new ArrayBuffer(0);
    },

    boot() {
      // The module is compiled already, and V8's own function would finish only after the host's call has returned.
      WebAssembly.instantiate = async (source, imports) =>
        source instanceof WebAssembly.Module
          ? new WebAssembly.Instance(source, imports)
          : { module, instance: new WebAssembly.Instance(module, imports) };
      globalThis.crypto = randomSource(given.seed);
      globalThis.readbuffer = (path) => (path.endsWith(".wasm") ? given.module : given.library);
      loadPyodide({
        indexURL: "/",
        lockFileContents: { info: { abi_version: "2026_0" }, packages: {} },
        env: { HOME: "/work", PYTHONINSPECT: "" },
        jsglobals: {},
        stdin: () => null,
        createPyodideModule,
        _makeSnapshot: !given.snapshot,
        _loadSnapshot: given.snapshot,
      }).then(
        (loaded) => ((pyodide = loaded), (bootFault = null)),
        (fault) => (bootFault = `${fault?.stack ?? fault}`),
      );
    },

    bootFault: () => bootFault,

    snapshot(runner) {
      pyodide.runPython(`
import sys
runner = sys.modules["_runner"] = type(sys)("_runner")
exec(compile(${JSON.stringify(runner)}, "<runner>", "exec"), vars(runner))`);
      return pyodide.makeMemorySnapshot();
    },

    confine() {
      delete given.snapshot;
      const runner = pyodide.pyimport("_runner");
      runner.begin();
      runCode = runner.run;
      pyodide.FS.getStream(1).stream_ops.write = write;
      limitHeap();
      removeCompilers();
    },

    run(json) {
      const request = JSON.parse(json);
      room = request.maxOutput ?? Infinity;
      maxMemory = request.maxMemory ?? Infinity;
      let outcome;
      try {
        for (const file of request.files) pyodide.FS.writeFile(`/work/${file.name}`, file.text);
        outcome = runCode(request.code);
      } catch {
        outcome = room < 0 ? "output" : "crash";
      }

      return JSON.stringify({ outcome, output: takeOutput().toWellFormed() });
    },
  };
})();
