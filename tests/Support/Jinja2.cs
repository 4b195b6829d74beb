using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace Formwork.Testing;

/// <summary>Python's Jinja2, as the judge of what a chat template renders.</summary>
internal static class Jinja2
{
    /// <summary>Each case's text, or null where it fails. The variables are a JSON object.</summary>
    public static string?[] Render(IEnumerable<(string Template, string Variables)> cases)
    {
        string script = Path.Combine(Prerequisites.RepositoryRoot, "tests", "oracle", "render.py");
        Prerequisites.Require(Run(["-c", "import jinja2"], "") is not null, "Install Python 3 with Jinja2.");
        IEnumerable<string> items = cases.Select(item =>
            $$"""{"template": {{JsonSerializer.Serialize(item.Template)}}, "variables": {{item.Variables}}}"""
        );
        string output = Run([script], $"[{string.Join(',', items)}]")
            ?? throw new InvalidOperationException("The oracle failed.");
        return JsonSerializer.Deserialize<string?[]>(output)!;
    }

    private static string? Run(string[] arguments, string input)
    {
        try
        {
            using Process python = Process.Start(
                new ProcessStartInfo("python3", arguments)
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                }
            )!;
            python.StandardInput.BaseStream.Write(System.Text.Encoding.UTF8.GetBytes(input));
            python.StandardInput.Close();
            string output = python.StandardOutput.ReadToEnd();
            python.WaitForExit();
            return python.ExitCode == 0 ? output : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
