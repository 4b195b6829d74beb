using System.Globalization;
using Formwork.Constraints;
using Formwork.Extraction.Records;
using Formwork.Formats;

namespace Formwork.Extraction.Jobs;

/// <summary>The settings that an output's rows were made with, by name, as they are stored with it.</summary>
internal sealed class JobStamp(IReadOnlyDictionary<string, string> settings)
{
    private const string ShardName = "shard";
    private const string CarryName = "--carry";
    private const string PlainCsvName = "--plain-csv";

    /// <summary>
    /// How a schema becomes columns. An output keeps the layout that it began with, whichever job goes on.
    /// </summary>
    private const string LayoutName = "layout";

    public IReadOnlyDictionary<string, string> Settings => settings;

    public Shard Shard => Shard.Parse(settings[ShardName])!;

    public bool Explains => settings["--explain"] == "on";

    public string[] CarriedFields =>
        settings.GetValueOrDefault(CarryName) is [_, ..] list
            ? [.. JsonText.Parse(list).Items().Select(name => name.Text()!)]
            : [];

    /// <summary>Whether a CSV output is for programs, and has nothing that is there only for Excel.</summary>
    public bool IsPlainCsv => settings.GetValueOrDefault(PlainCsvName) == "on";

    public Shape Shape => settings.ContainsKey(LayoutName) ? Shape.Of(Format) : Shape.OfFirstLayout(Format);

    private JsonFormat Format =>
        new(settings["schema"])
        {
            Dialect = Enum.Parse<SchemaDialect>(settings["--dialect"]),
            PropertyOrder = Enum.Parse<PropertyOrder>(settings["--key-order"]),
        };

    /// <param name="job">What is asked.</param>
    /// <param name="model">What tells the model from any other.</param>
    /// <param name="shard">The share of the records.</param>
    public static JobStamp Of(Job job, string model, Shard shard) =>
        new(
            new Dictionary<string, string>
            {
                ["schema"] = JsonText.Write(JsonText.Parse(job.Format.Schema)),
                ["--dialect"] = job.Format.Dialect.ToString(),
                ["--key-order"] = job.Format.PropertyOrder.ToString(),
                ["instruction"] = job.Instruction,
                ["set of examples"] = $"[{string.Join(',', job.Examples.Select(turn => JsonText.Quote(turn.Text)))}]",
                ["model"] = model,
                ["--text-field"] = string.Join(", ", job.TextFields).ToLowerInvariant(),
                [CarryName] =
                    job.CarriedFields.Count == 0
                        ? ""
                        : $"[{string.Join(',', job.CarriedFields.Select(JsonText.Quote))}]",
                ["--per"] = job.Unit switch
                {
                    RecordUnit.Page => "page",
                    RecordUnit.File => "file",
                    _ => "",
                },
                ["--explain"] = job.Explains ? "on" : "off",
                ["--max-tokens"] = Write(job.MaxOutputTokens),
                ["--think"] = job.Thinking.Budget switch
                {
                    0 => "",
                    null => "on",
                    var budget => Write(budget),
                },
                ["--temperature"] = Write(job.Sampling.Temperature),
                ["--top-k"] = Write(job.Sampling.TopK),
                ["--top-p"] = Write(job.Sampling.TopP),
                ["--seed"] = Write(job.Sampling.Seed),
                ["--presence-penalty"] = Write(job.Sampling.PresencePenalty),
                ["--frequency-penalty"] = Write(job.Sampling.FrequencyPenalty),
                ["--no-bias-correction"] = job.Sampling.CorrectsBias ? "" : "on",
                ["--read-all"] = job.ReadsAll ? "on" : "",
                ["--run-code"] = job.RunsCode ? "on" : "",
                [ShardName] = shard.ToString(),
                [LayoutName] = "2",
            }
        );

    public JobStamp WithShard(Shard shard) => With(ShardName, shard.ToString());

    public JobStamp WithPlainCsv(bool isPlain) => With(PlainCsvName, isPlain ? "on" : "");

    /// <summary>What all shards of a job have in common, whatever their outputs.</summary>
    public JobStamp WithoutShard() => WithShard(Shard.Whole).WithPlainCsv(false);

    /// <summary>
    /// How this differs from another, as in <c>another model (sample)</c>, or null. A setting that one lacks was not
    /// given.
    /// </summary>
    public string? DifferenceFrom(JobStamp other)
    {
        string[] differences =
        [
            .. settings
                .Keys.Union(other.Settings.Keys)
                .Except([LayoutName])
                .Where(name => settings.GetValueOrDefault(name, "") != other.Settings.GetValueOrDefault(name, ""))
                .Select(name =>
                    $"another {name}"
                    + settings.GetValueOrDefault(name, "") switch
                    {
                        "" => " (none)",
                        { Length: <= 80 } value => $" ({value})",
                        _ => "",
                    }
                ),
        ];
        return differences.Length == 0 ? null : string.Join(" and ", differences);
    }

    public JobStamp With(string name, string value) => new(new Dictionary<string, string>(settings) { [name] = value });

    private static string Write(IConvertible? value) => value?.ToString(CultureInfo.InvariantCulture) ?? "";
}
