using System.Text;
using System.Text.Json;

namespace Formwork.Constraints.Tests.Conformance;

public sealed class OfficialSuiteTests
{
    public static TheoryData<string, SchemaDialect> Drafts =>
        new()
        {
            { "draft4", SchemaDialect.Draft4 },
            { "draft6", SchemaDialect.Draft6 },
            { "draft7", SchemaDialect.Draft7 },
            { "draft2019-09", SchemaDialect.Draft201909 },
            { "draft2020-12", SchemaDialect.Draft202012 },
        };

    [Theory]
    [MemberData(nameof(Drafts))]
    public void RequiredTests_AreRightOrRefusedAndHoldTheirBaseline(string draft, SchemaDialect dialect)
    {
        List<CaseResult> results = Run(draft, new GrammarOptions { Dialect = dialect, AssertFormats = false });
        Baseline.AssertNone("are misjudged", results.Where(result => result.Outcome > Outcome.Refused));
        Baseline.Hold(draft, results);
    }

    [Fact]
    public void OptionalTests_HoldTheirBaseline() =>
        Baseline.Hold(
            "optional",
            Run(
                "draft2020-12/optional",
                new GrammarOptions { Dialect = SchemaDialect.Draft202012, AssertFormats = false }
            )
        );

    [Fact]
    public void OptionalFormatTests_HoldTheirBaseline() =>
        Baseline.Hold(
            "formats",
            Run("draft2020-12/optional/format", new GrammarOptions { Dialect = SchemaDialect.Draft202012 })
        );

    private static List<CaseResult> Run(string folder, GrammarOptions options)
    {
        string suite = Prerequisites.Shared("data/json-schema-test-suite");
        string remotes = Path.Combine(suite, "remotes");
        options = options with
        {
            // The suite names its remote documents by this address. Nothing is fetched from it.
            Documents = Directory
                .GetFiles(remotes, "*.json", SearchOption.AllDirectories)
                .ToDictionary(
                    path => $"http://localhost:1234/{Path.GetRelativePath(remotes, path).Replace('\\', '/')}",
                    File.ReadAllText
                ),
        };
        List<CaseResult> results =
        [
            .. from path in Directory.GetFiles(Path.Combine(suite, "tests", folder), "*.json")
            from testGroup in JsonElement.Parse(File.ReadAllBytes(path)).EnumerateArray()
            from result in Judge(
                $"{Path.GetFileNameWithoutExtension(path)} / {testGroup.GetProperty("description")}",
                testGroup,
                options
            )
            select result,
        ];
        int right = results.Count(result => result.Outcome == Outcome.Right);
        Trials.Log(
            $"{folder}: {right} of {results.Count} right ({100.0 * right / results.Count:F1}%), {results.Count(result => result.Outcome == Outcome.Refused)} refused"
        );
        return results;
    }

    private static IEnumerable<CaseResult> Judge(string name, JsonElement group, GrammarOptions options)
    {
        string schema = group.GetProperty("schema").GetRawText();
        string context = $"under {string.Join(' ', schema.Split(['\n', ' '], StringSplitOptions.RemoveEmptyEntries))}";
        Grammar? grammar = null;
        SchemaException? refusal = null;
        try
        {
            grammar = Grammar.FromJsonSchema(schema, options);
        }
        catch (SchemaException exception)
        {
            refusal = exception;
        }
        catch (Exception exception)
        {
            throw FindingException.From(exception, $"{name} {context}");
        }

        foreach ((int index, JsonElement test) in group.GetProperty("tests").EnumerateArray().Index())
        {
            string text = test.GetProperty("data").GetRawText();
            bool valid = test.GetProperty("valid").GetBoolean();
            bool accepted =
                grammar is not null
                && new CheckedAnswer(grammar, TestVocabulary.Bytes, StepChecks.None).Follow(
                    Encoding.UTF8.GetBytes(text).Select(value => (int)value)
                );

            // A schema that can never be satisfied is right to reject every instance.
            Outcome outcome =
                refusal is not null && !Trial.IsUnsatisfiable(refusal) ? Outcome.Refused
                : accepted == valid ? Outcome.Right
                : valid ? Outcome.ValidRejected
                : Outcome.InvalidAccepted;
            yield return new CaseResult(
                $"{name} / {index} {test.GetProperty("description")}",
                outcome,
                $"{refusal?.Message ?? text} {context}"
            );
        }
    }
}
