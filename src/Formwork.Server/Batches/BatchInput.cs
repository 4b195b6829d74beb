using System.Text;
using System.Text.Json;
using Formwork.Server.Wire;

namespace Formwork.Server.Batches;

/// <summary>Reads a batch's requests. One that cannot be read gets its error at once, and the others go on.</summary>
internal sealed class BatchInput(Batch batch)
{
    /// <summary>Twice OpenAI's own limit.</summary>
    private const int MaxLines = 100_000;

    private readonly List<BatchLine> _lines = [];
    private readonly HashSet<string> _keys = [];

    public IReadOnlyList<BatchLine> Lines => _lines;

    /// <summary>Reads JSON Lines.</summary>
    public void AddFile(string text)
    {
        int number = 0;
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            number++;
            if (text.AsSpan(range).IsWhiteSpace())
            {
                continue;
            }

            try
            {
                using JsonDocument line = LenientJson.Parse(Encoding.UTF8.GetBytes(text[range]));
                Add(number, new WireValue(line.RootElement, $"line {number}"));
            }
            catch (ApiException fault) when (_lines.Count < MaxLines)
            {
                _lines.Add(
                    Refused(
                        new(number, Key: null, ""),
                        fault.Saying(fault.Message.Replace("at line 1", $"at line {number}", StringComparison.Ordinal))
                    )
                );
            }
        }
    }

    /// <exception cref="ApiException">There are too many.</exception>
    public void Add(int number, WireValue entry)
    {
        if (_lines.Count == MaxLines)
        {
            throw ApiException.Invalid($"A batch has at most {MaxLines} requests. Split it.");
        }

        var line = new BatchLine(number, Key: null, "");
        try
        {
            WireObject fields = entry.Object();
            WireValue key = fields[
                batch.IsOpenAI ? "custom_id"
                : batch.InputFile is null ? "metadata"
                : "key"
            ];
            line = line with { Key = key.Json() };
            WireValue request = batch.IsOpenAI ? ReadOpenAIRequest(fields, key) : ReadGeminiRequest(fields, entry);
            _lines.Add(
                line with
                {
                    Request =
                        request.Kind == JsonValueKind.Object
                            ? request.Json()!
                            : throw request.Invalid("Give the request's body here, as an object."),
                }
            );
        }
        catch (ApiException fault)
        {
            _lines.Add(Refused(line, fault));
        }
    }

    /// <summary>A line may also be the bare request.</summary>
    private static WireValue ReadGeminiRequest(WireObject fields, WireValue entry)
    {
        if (fields["request"] is not { IsPresent: true } request)
        {
            return entry;
        }

        fields.Accept("key", "metadata");
        fields.RejectUnknown();
        return request;
    }

    private WireValue ReadOpenAIRequest(WireObject fields, WireValue key)
    {
        (WireValue url, WireValue body, _) = (fields["url"], fields["body"], fields["method"].Choice("POST"));
        fields.RejectUnknown();
        return !_keys.Add(key.RequiredText()) ? throw key.Invalid("An earlier line has this id too. Give each its own.")
            : url.Text() is { } path && path != batch.Endpoint
                ? throw url.Invalid($"The batch's endpoint is {batch.Endpoint}. Put this line in another batch.")
            : body;
    }

    private BatchLine Refused(BatchLine line, ApiException fault) => BatchOutput.WithError(batch, line, fault);
}
