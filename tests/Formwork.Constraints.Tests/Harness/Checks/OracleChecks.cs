using System.Text.Json;
using System.Text.Json.Nodes;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>
/// Holds a grammar against an independent validator, and counts what was judged, so that a test can tell that it was
/// not idle.
/// </summary>
internal sealed class OracleChecks(IOracle oracle)
{
    public int Valid { get; private set; }

    public int Invalid { get; private set; }

    public int Undecided { get; private set; }

    /// <summary>The refusals for any cause but that the schema can never be satisfied.</summary>
    public List<string> Refusals { get; } = [];

    public override string ToString() =>
        $"{Valid} valid, {Invalid} invalid, {Undecided} past the oracle's limits, {Refusals.Count} schemas refused\n{string.Join('\n', Refusals.Take(5))}";

    /// <summary>Random walks meet no dead end, and finish with valid documents.</summary>
    public void Walks(Trial trial, TestVocabulary tokens, StepChecks checks, int count, int budget)
    {
        if (Compile(trial, out _) is { } grammar)
        {
            var random = new Random(trial.Seed);
            Compare(
                trial,
                random.Several(count, count, () =>
                    new CheckedAnswer(grammar, tokens, checks).Walk(random, random.Next(budget + 1))
                ),
                _ => true
            );
        }
    }

    /// <summary>
    /// The grammar and the oracle agree on random values, and on small changes to the grammar's own answers.
    /// </summary>
    public void Instances(Trial trial, Func<Random, JsonNode?> draw, Func<JsonNode?, bool>? suitsOracle = null)
    {
        Grammar? grammar = Compile(trial, out bool unsatisfiable);
        if (grammar is null && !unsatisfiable)
        {
            return;
        }

        var random = new Random(trial.Seed);
        var generator = new ValueGenerator(random);
        List<JsonNode?> values = [.. random.Several(30, 30, () => draw(random))];
        for (int walk = 0; walk < 4 && grammar is not null; walk++)
        {
            PlainJson answer = Parse(
                new CheckedAnswer(grammar, TestVocabulary.Bytes, StepChecks.None).Walk(random, walk * 8)
            );
            JsonNode? value = answer.NumbersAreExact ? JsonNode.Parse(answer.Text) : null;
            values.AddRange([
                value,
                .. random.Several(6, 6, () => generator.Mutate(value)),
                .. random.Several(3, 3, () => generator.Mutate(generator.Mutate(value))),
            ]);
        }

        byte[][] texts =
        [
            .. values
                .Where(suitsOracle ?? (_ => true))
                .Select(value => new JsonSpeller(random, random.Pick(0, 0.2)).Spell(value)),
        ];
        Compare(trial, texts, grammar is null ? null : text => Accepts(grammar, text));
    }

    private static bool Accepts(Grammar grammar, byte[] text)
    {
        Matcher matcher = grammar.CreateMatcher(TestVocabulary.Bytes.Vocabulary);
        bool accepted = matcher.TryAcceptBytes(text) && matcher.IsComplete;
        return accepted == grammar.Accepts(text)
            ? accepted
            : throw new FindingException("Grammar.Accepts differs from the matcher", Show.Bytes(text));
    }

    private static PlainJson Parse(byte[] text)
    {
        try
        {
            return PlainJson.Parse(text);
        }
        catch (JsonException exception)
        {
            throw new FindingException("Answer is not well-formed", $"{Show.Bytes(text)}: {exception.Message}");
        }
    }

    private Grammar? Compile(Trial trial, out bool unsatisfiable)
    {
        Grammar? grammar = trial.TryCompile(out SchemaException? refusal);
        unsatisfiable = refusal is not null && Trial.IsUnsatisfiable(refusal);
        if (refusal is not null && !unsatisfiable)
        {
            Refusals.Add($"{refusal.Message} ({Show.Cut(trial.ToString(), 400)})");
        }

        return grammar;
    }

    private void Compare(Trial trial, byte[][] texts, Func<byte[], bool>? accepts)
    {
        Array.Sort(texts, (left, right) => left.Length.CompareTo(right.Length));
        foreach ((byte[] text, Verdict verdict) in texts.Zip(oracle.Judge(trial.Schema, [.. texts.Select(Parse)])))
        {
            _ = verdict.Valid switch
            {
                true => Valid++,
                false => Invalid++,
                null => Undecided++,
            };
            bool accepted = accepts?.Invoke(text) ?? false;
            if (accepted && verdict.Valid == false)
            {
                throw new FindingException("Invalid text accepted", $"{Show.Bytes(text)} {verdict.Reason}");
            }

            // Other options narrow the grammar on purpose.
            if (!accepted && verdict.Valid == true && trial.Mode == Trial.Default)
            {
                throw new FindingException(
                    accepts is null ? "Satisfiable schema refused as unsatisfiable" : "Valid text rejected",
                    Show.Bytes(text)
                );
            }
        }
    }
}
