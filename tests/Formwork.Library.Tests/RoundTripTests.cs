using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Formwork.Benchmarks.Faithfulness;
using Formwork.Library.Typed;
using Formwork.Sample;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Tests;

/// <summary>A model that is sure of a random value of a type gets that value back, through the whole decoder.</summary>
public sealed class RoundTripTests : IAsyncDisposable
{
    private const int Values = 25;

    private static readonly JsonSerializerOptions Writing = new(Contracts.Reflect<int>(null).Options)
    {
        IgnoreReadOnlyProperties = true,
    };

    private readonly SureModel _sure = new(SampleTokenizer.Instance.Vocabulary, SampleTokenizer.EndToken);
    private readonly Journal _log = new();
    private readonly FormworkModel _model;

    public RoundTripTests() => _model = Over(_sure.Open(), new() { Logger = _log });

    public ValueTask DisposeAsync() => _model.DisposeAsync();

    [Fact]
    public async Task PlainValues_ComeBack()
    {
        await CheckAsync<Numbers>();
        await CheckAsync<Strings>();
        await CheckAsync<string>();
        await CheckAsync<double>();
        await CheckAsync<Mood>();
        await CheckAsync<DateTime?[]>();
    }

    [Fact]
    public async Task Collections_ComeBack()
    {
        await CheckAsync<Keyed>();
        await CheckAsync<Frozen>();
        await CheckAsync<ReadOnlyCollection<Person>>();
        await CheckAsync<List<List<int?>>>();
    }

    [Fact]
    public async Task Objects_ComeBack()
    {
        await CheckAsync<Tree>();
        await CheckAsync<Defaults>();
        await CheckAsync<List<Figure>>();
        await CheckAsync<List<Pet>>();
        await CheckAsync<List<Move>>();
    }

    [Fact]
    public async Task SchemasOfExtensionsAI_GiveWhatTheirTypesRead()
    {
        await CheckExportedAsync<TimeOnly>();
        await CheckExportedAsync<List<Move>>();
        await CheckExportedAsync<List<Tree>>();
        await CheckExportedAsync<Timetable>();
    }

    [Fact]
    public async Task ParameterWithAStructsDefault_MayBeLeftOut()
    {
        _sure.Mean("""{"name": "x"}""");

        Assert.Equal(new Defaults("x"), await _model.GenerateAsync<Defaults>("Go.", cancellationToken: Cancellation));
        Assert.Contains("\"required\":[\"name\"]", FormworkModel.GetSchema<Defaults>(), StringComparison.Ordinal);
        Assert.Contains("\"maxLength\":400", FormworkModel.GetSchema<Defaults>(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task ValueBeyondItsType_IsReportedOnEveryWayIn()
    {
        _sure.Mean("[7, 300]");
        List<OverruledValue> told = [];
        var options = new FormworkChatOptions { OnOverruled = told.Add };

        List<byte> plain = await _model.GenerateAsync<List<byte>>("Go.", options, Cancellation);
        Explanation<List<byte>> explained = await _model.ExplainAsync<List<byte>>(
            "Go.",
            cancellationToken: Cancellation
        );

        Assert.Equal([7, 30], plain);
        Assert.All([Assert.Single(told), Assert.Single(explained.Overruled)], value =>
            Assert.Equal(("/1", OverruleReason.Schema, "300"), (value.Path, value.Reason, value.Wanted))
        );
        Assert.StartsWith("Overruled at /1", _log.Lines[0], StringComparison.Ordinal);
    }

    private Task CheckAsync<T>() => CheckAsync(json => json, () => _model.GenerateAsync<T>("Go."));

    private async Task CheckExportedAsync<T>()
    {
        bool isObject = Writing.GetTypeInfo(typeof(T)).Kind == JsonTypeInfoKind.Object;
        await CheckAsync(
            json => isObject ? json : $"{{\"data\": {json}}}",
            async () => (await _model.GetResponseAsync<T>("Go.")).Result
        );

        await using FormworkModel sample = await SampleAsync();
        for (int seed = 0; seed < Values; seed++)
        {
            ChatResponse<T> madeUp = await sample.GetResponseAsync<T>("Go.", new ChatOptions { Seed = seed });
            Assert.NotNull(madeUp.Result);
        }
    }

    private async Task CheckAsync<T>(Func<string, string> wrap, Func<Task<T>> generate)
    {
        for (int seed = 0; seed < Values; seed++)
        {
            var value = (T)new RandomValues(seed).Of(typeof(T))!;
            JsonElement meant = JsonSerializer.SerializeToElement(value, Writing);
            _sure.Mean(wrap(SureModel.Spell(meant)));

            JsonElement given = JsonSerializer.SerializeToElement(await generate(), Writing);

            Assert.True(
                _log.Lines.Count == 0 && JsonElement.DeepEquals(meant, given),
                $"{meant}\n{given}\n{string.Concat(_log.Lines)}"
            );
        }
    }

    internal sealed record Keyed(
        Dictionary<DateTime, int> A,
        Dictionary<DateTimeOffset, int> B,
        Dictionary<DateOnly, TimeOnly> C,
        Dictionary<int, string> D,
        Dictionary<byte, bool> E,
        Dictionary<long, Mood> F,
        Dictionary<bool, Guid> G,
        Dictionary<Mood, decimal> H,
        IReadOnlyDictionary<string, double> I
    );

    internal sealed record Frozen(
        ReadOnlyCollection<string> A,
        ReadOnlyDictionary<string, int> B,
        IReadOnlySet<Mood> C,
        ImmutableArray<Guid> D,
        FrozenSet<bool> E,
        IReadOnlyList<TimeSpan> F,
        ReadOnlyCollection<int>? G
    );

    internal sealed record Defaults(
        [System.ComponentModel.DataAnnotations.MaxLength(400)] string Name,
        Guid Id = default,
        DateTime At = default,
        Point Corner = default,
        string? Note = null
    );

    internal record struct Point(int X, int Y);

    internal sealed record Stop(string Town, List<string> Tags);

    internal sealed record Move(Stop From, Stop To);

    internal sealed record Timetable(
        TimeOnly Leaves,
        TimeOnly? Arrives,
        TimeSpan Takes,
        DateTimeOffset Printed,
        Version Edition
    );
}
