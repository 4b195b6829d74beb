using System.Security.Cryptography;
using Microsoft.ClearScript;
using Microsoft.ClearScript.JavaScript;
using Microsoft.ClearScript.V8;

namespace Formwork.Sandbox;

/// <summary>
/// One Python in a V8 isolate of its own. This is the first wall: V8 has no way to reach the system but what its host
/// gives it, and it is only ever given strings and copies of bytes. Never pass it a .NET object or a delegate.
/// </summary>
internal sealed class Interpreter : IDisposable
{
    /// <summary>
    /// V8 shares a module's machine code between isolates for as long as one of them has it. This one never runs code.
    /// </summary>
    private static Interpreter? keeper;

    private readonly V8ScriptEngine _engine = new(V8ScriptEngineFlags.DisableGlobalMembers);
    private readonly ScriptObject _script;

    private Interpreter(Pyodide pyodide)
    {
        _engine.AllowReflection = false;
        _engine.DefaultAccess = ScriptAccess.None;
        _engine.DocumentSettings.AccessFlags = DocumentAccessFlags.None;
        _script = pyodide.LoadInto(_engine);
        Give("module", pyodide.Module);
        _script.InvokeMethod("compile");
    }

    public static Interpreter Start(Pyodide pyodide)
    {
        var interpreter = new Interpreter(pyodide);
        interpreter.Give("snapshot", pyodide.Snapshot);
        interpreter.Boot(pyodide);
        interpreter._script.InvokeMethod("confine");
        return interpreter;
    }

    /// <summary>Does all that a turn does, which also compiles the parts of Python that every run needs.</summary>
    public static void Rehearse(Pyodide pyodide)
    {
        keeper ??= new Interpreter(pyodide);
        using Interpreter trial = Start(pyodide);
        trial.Run("""{"code": "print(sum(map(float, open('a')))); 1 / 0", "files": [{"name": "a", "text": "1"}]}""");
    }

    public static byte[] MakeSnapshot(Pyodide pyodide)
    {
        using var interpreter = new Interpreter(pyodide);
        interpreter.Boot(pyodide);
        using var bytes = (ScriptObject)interpreter._script.InvokeMethod("snapshot", Pyodide.Resource("runner.py"));
        return ((IArrayBufferView)bytes).GetBytes();
    }

    /// <summary>Takes a request as JSON, and gives its result as JSON.</summary>
    public string Run(string request) => (string)_script.InvokeMethod("run", request);

    public void Dispose()
    {
        _script.Dispose();
        _engine.Dispose();
    }

    private void Boot(Pyodide pyodide)
    {
        Give("library", pyodide.Library);
        Give("seed", RandomNumberGenerator.GetBytes(32));

        // It awaits only promises that are already kept, so it is over when the call returns.
        _script.InvokeMethod("boot");
        if (_script.InvokeMethod("bootFault") is string fault)
        {
            throw new IOException($"Python does not start: {fault}");
        }
    }

    private void Give(string name, byte[] bytes)
    {
        // An undisposed handle would keep the isolate's memory until .NET next collects.
        using var buffer = (ScriptObject)_script.InvokeMethod("reserve", name, bytes.Length);
        ((IArrayBuffer)buffer).WriteBytes(bytes, 0, (ulong)bytes.Length, 0);
    }
}
