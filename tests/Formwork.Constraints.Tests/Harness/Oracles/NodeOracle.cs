using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>
/// Ajv and ECMA-262 patterns, in a Node process that runs <c>tests/oracle/judge.js</c>. One thread may use it at a
/// time.
/// </summary>
internal sealed class NodeOracle : IOracle, IDisposable
{
    public const string Missing = "Node or its packages are missing: install Node, then run `npm ci` in tests/oracle.";

    private readonly Process _process;

    private NodeOracle(Process process) => _process = process;

    public static NodeOracle? TryStart()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (
            root is not null && !Directory.Exists(Path.Combine(root.FullName, "tests", "oracle", "node_modules", "ajv"))
        )
        {
            root = root.Parent;
        }

        try
        {
            return root is null
                ? null
                : new NodeOracle(
                    Process.Start(
                        new ProcessStartInfo("node", [Path.Combine(root.FullName, "tests", "oracle", "judge.js")])
                        {
                            RedirectStandardInput = true,
                            RedirectStandardOutput = true,
                            StandardOutputEncoding = Encoding.UTF8,
                        }
                    )!
                );
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public Verdict[] Judge(string schema, IReadOnlyList<PlainJson> texts)
    {
        Verdict[] verdicts = Ask(new { schema, texts = texts.Select(text => text.Text) }, texts.Count);
        return [.. verdicts.Zip(texts, (verdict, text) => text.NumbersAreExact ? verdict : default)];
    }

    /// <summary>
    /// Tests strings against a pattern, with the <c>u</c> flag. It abstains on a pattern that does not parse or takes
    /// too long.
    /// </summary>
    public Verdict[] Match(string pattern, IReadOnlyList<string> texts) => Ask(new { pattern, texts }, texts.Count);

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
    }

    private Verdict[] Ask(object request, int count)
    {
        _process.StandardInput.WriteLine(JsonSerializer.Serialize(request));
        var answer = JsonNode.Parse(_process.StandardOutput.ReadLine() ?? throw new IOException("Node ended early."))!;
        return answer["faults"] is JsonArray faults
            ? [.. faults.Select(fault => new Verdict(fault is null, (string?)fault))]
            : new Verdict[count];
    }
}
