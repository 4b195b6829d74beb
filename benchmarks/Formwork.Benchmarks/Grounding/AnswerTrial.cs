using System.Text.Json;
using System.Text.RegularExpressions;
using Formwork.Grounding;
using Formwork.Llama;

namespace Formwork.Benchmarks.Grounding;

/// <summary>Asks a model about invented facts, with and without search.</summary>
internal sealed class AnswerTrial(int questions, int seed, string? onlyKind, TextWriter details)
{
    private const int Towns = 25;

    private static readonly JsonFormat OneField = new(
        """{"type":"object","properties":{"answer":{"type":"string"}},"required":["answer"]}"""
    );

    public async Task RunAsync(string folder, string modelPath, ModelOptions options)
    {
        string articles = Directory.CreateDirectory(Path.Combine(folder, "articles")).FullName;
        string index = Path.Combine(folder, "articles.index");
        Fact[] facts = [.. new InventedFacts(seed).Write(articles, Towns).Take(questions)];
        IndexReport report = IndexWriter.Update(index, [articles]);
        using var sources = GroundingSources.Open(new GroundingOptions { IndexPath = index });
        await using IGenerator generator = sources.Wrap(
            await LlamaModel.OpenAsync(modelPath, options, CancellationToken.None)
        );

        MarkdownTable.Start(
            $"{generator.Model.Name} on {facts.Length} questions about {report.Passages} invented articles",
            "Answer",
            "Search",
            "Right answers",
            "Right passage shown",
            "Right answers with a citation",
            "Citations of the right passage"
        );
        (string Kind, AnswerFormat Format, bool Searches)[] rows =
        [
            ("text", AnswerFormat.Text, false),
            ("text", AnswerFormat.Text, true),
            ("json", OneField, false),
            ("json", OneField, true),
        ];
        foreach ((_, AnswerFormat format, bool searches) in rows.Where(row => row.Kind == (onlyKind ?? row.Kind)))
        {
            Result[] results = await Task.WhenAll(facts.Select(fact => AskAsync(generator, fact, format, searches)));
            Array.ForEach(results, result => details.WriteLine(result.Details));
            MarkdownTable.Row(
                format is JsonFormat ? "JSON" : "Text",
                searches ? "yes" : "no",
                Share(results.Select(result => result.IsRight)),
                Share(results.Where(_ => searches).Select(result => result.WasShown)),
                Share(
                    results.Where(result => searches && result.IsRight).Select(result => result.Citations.Length > 0)
                ),
                Share(results.SelectMany(result => result.Citations))
            );
        }
    }

    private static async Task<Result> AskAsync(IGenerator generator, Fact fact, AnswerFormat format, bool searches)
    {
        GenerationResponse response = await GenerationResponse.CollectAsync(
            generator.GenerateAsync(
                new GenerationRequest
                {
                    Messages = [new Message(Role.User, fact.Question)],
                    Format = format,
                    Search = searches ? new SearchRequest() : null,
                    MaxOutputTokens = 40,
                    Sampling = new SamplingOptions { Temperature = 0 },
                }
            )
        );
        Candidate answer = response.Candidates[0];
        bool[] isRight =
        [
            .. response.Sources?.Chunks.Select(chunk => chunk.Uri.EndsWith($"/{fact.File}", StringComparison.Ordinal))
                ?? [],
        ];
        return new Result(
            Regex.IsMatch(
                answer.Text.Replace(",", "", StringComparison.Ordinal),
                $@"\b{fact.Answer}\b",
                RegexOptions.IgnoreCase
            ),
            isRight.Contains(true),
            [.. answer.Supports.SelectMany(support => support.Citations).Select(citation => isRight[citation.Chunk])],
            JsonSerializer.Serialize(
                new
                {
                    fact,
                    answer.Text,
                    response.Sources?.Queries,
                    Sources = response.Sources?.Chunks.Select(chunk => chunk.Title),
                    answer.Supports,
                }
            )
        );
    }

    private static string Share(IEnumerable<bool> trials) =>
        trials.ToArray() is [_, ..] all && all.Count(hit => hit) is int hits
            ? $"{100.0 * hits / all.Length:F0}% ({hits} of {all.Length})"
            : "n/a";

    private sealed record Result(bool IsRight, bool WasShown, bool[] Citations, string Details);
}
