using Microsoft.ClearScript;
using Microsoft.ClearScript.V8;

namespace Formwork.Sandbox;

/// <summary>The files of Pyodide, which is CPython built for WebAssembly, read once for all interpreters.</summary>
internal sealed class Pyodide(string folder)
{
    public const string SnapshotName = "snapshot.bin";

    private byte[]? _compiled;

    public static string Folder { get; } = Path.Combine(AppContext.BaseDirectory, "python");

    /// <summary>What is taken from the npm package.</summary>
    public static IReadOnlyList<string> FileNames { get; } =
    ["pyodide.js", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip"];

    public byte[] Module { get; } = File.ReadAllBytes(Path.Combine(folder, "pyodide.asm.wasm"));

    public byte[] Library { get; } = File.ReadAllBytes(Path.Combine(folder, "python_stdlib.zip"));

    /// <summary>The memory of an interpreter that has started, and has run nobody's code.</summary>
    public byte[] Snapshot => field ??= File.ReadAllBytes(Path.Combine(folder, SnapshotName));

    private string Script { get; } =
        string.Join(
            ";\n",
            Resource("platform.js"),
            File.ReadAllText(Path.Combine(folder, "pyodide.js")),
            AsScript(File.ReadAllText(Path.Combine(folder, "pyodide.asm.mjs"))),
            Resource("interpreter.js")
        );

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Pyodide).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    /// <summary>Runs the scripts, and gives the object that <c>interpreter.js</c> ends with.</summary>
    public ScriptObject LoadInto(V8ScriptEngine engine)
    {
        using V8Script script = engine.Compile(
            new DocumentInfo("pyodide"),
            Script,
            V8CacheKind.Code,
            ref _compiled,
            out _
        );
        return (ScriptObject)engine.Evaluate(script);
    }

    /// <summary>
    /// Makes Emscripten's ES module a plain script, so that V8 needs no loader that could be asked for more. The
    /// brackets have V8 compile it at once, and so keep it in its cache. No library is ever linked to Python's
    /// exports, and listing them for that would take most of the time of a start.
    /// </summary>
    private static string AsScript(string module) =>
        "const createPyodideModule = ("
        + module
            .Replace("import.meta.url", "undefined", StringComparison.Ordinal)
            .Replace("updateGOT(origExports);", "", StringComparison.Ordinal)
            .Replace("export default _createPyodideModule;", ")", StringComparison.Ordinal);
}
