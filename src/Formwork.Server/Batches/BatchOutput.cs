using System.Globalization;
using System.Text;
using System.Text.Json;
using Formwork.Formats;
using Formwork.Server.Wire;

namespace Formwork.Server.Batches;

/// <summary>Writes a batch and its answers, as the API that it came through has them.</summary>
internal static class BatchOutput
{
    public static BatchLine WithError(Batch batch, BatchLine line, ApiException error) =>
        line with
        {
            Status = error.Code,
            Response = Encoding.UTF8.GetString(Http.Json(ErrorEnvelope.Describe(error, batch.IsOpenAI))),
        };

    /// <summary>An answered line, for a file or for a list.</summary>
    public static Dictionary<string, object?> Describe(Batch batch, BatchLine line)
    {
        (JsonElement? key, JsonElement body) = (Parse(line.Key), Parse(line.Response)!.Value);
        Dictionary<string, object?> fields = batch.IsOpenAI
            ? new()
            {
                ["id"] = $"batch_req_{batch.Id[^24..]}_{line.Number}",
                ["custom_id"] = key,
                ["response"] = new
                {
                    status_code = line.Status,
                    request_id = $"{batch.Id}_{line.Number}",
                    body,
                },
                ["error"] = null,
            }
            : new()
            {
                [line.Status == 200 ? "response" : "error"] =
                    line.Status == 200 ? body : DescribeStatus(body.Member("error")),
            };
        if (!batch.IsOpenAI && key is not null)
        {
            fields[batch.InputFile is null ? "metadata" : "key"] = key;
        }

        if (line.Warnings is not null)
        {
            fields["warnings"] = Parse($"[{line.Warnings}]");
        }

        return fields;
    }

    /// <param name="batch">The batch.</param>
    /// <param name="inline">For a Gemini batch whose requests came inline, its answers, where they are wanted.</param>
    public static object Describe(Batch batch, IEnumerable<BatchLine>? inline = null) =>
        batch.IsOpenAI ? DescribeForOpenAI(batch) : DescribeOperation(batch, inline);

    /// <summary>Within an operation, an error's code is gRPC's and not HTTP's.</summary>
    private static object DescribeStatus(JsonElement error) =>
        new
        {
            code = error.Member("status").Text() switch
            {
                "INVALID_ARGUMENT" => 3,
                "NOT_FOUND" => 5,
                "RESOURCE_EXHAUSTED" => 8,
                "FAILED_PRECONDITION" => 9,
                "UNAVAILABLE" => 14,
                _ => 13,
            },
            message = error.Member("message"),
        };

    private static object DescribeOperation(Batch batch, IEnumerable<BatchLine>? inline)
    {
        bool embeds = batch.Endpoint == BatchEndpoint.EmbedContent;
        string type =
            $"type.googleapis.com/google.ai.generativelanguage.v1beta.{(embeds ? "Embed" : "Generate")}ContentBatch";
        var output = new Dictionary<string, object?>();
        if (batch.OutputFile is not null)
        {
            output["responsesFile"] = $"files/{batch.OutputFile}";
        }
        else if (inline is not null)
        {
            output[embeds ? "inlinedEmbedContentResponses" : "inlinedResponses"] = new
            {
                inlinedResponses = inline.Select(line => Describe(batch, line)).ToArray(),
            };
        }

        var metadata = new Dictionary<string, object?>
        {
            ["@type"] = type,
            ["name"] = $"batches/{batch.Id}",
            ["model"] = $"models/{batch.Model}",
            ["displayName"] = batch.Label,
            ["state"] = batch.State switch
            {
                BatchState.Completed => "BATCH_STATE_SUCCEEDED",
                BatchState.Cancelled => "BATCH_STATE_CANCELLED",
                _ => "BATCH_STATE_RUNNING",
            },
            ["createTime"] = Http.Timestamp(batch.Created),
            ["updateTime"] = Http.Timestamp(batch.Updated),
            ["endTime"] = batch.HasEnded ? Http.Timestamp(batch.Updated) : null,
            ["batchStats"] = new
            {
                requestCount = Int64(batch.Total),
                successfulRequestCount = Int64(batch.Succeeded),
                failedRequestCount = Int64(batch.Failed),
                pendingRequestCount = Int64(batch.Total - batch.Succeeded - batch.Failed),
            },
            ["output"] = batch.HasEnded ? output : null,
        };
        return new
        {
            name = $"batches/{batch.Id}",
            metadata = metadata.Where(field => field.Value is not null).ToDictionary(),
            done = batch.HasEnded,
            response = batch.State == BatchState.Completed
                ? new Dictionary<string, object?>(output) { ["@type"] = $"{type}Output" }
                : null,
            error = batch.State == BatchState.Cancelled ? new { code = 1, message = "The batch was cancelled." } : null,
        };
    }

    private static Dictionary<string, object?> DescribeForOpenAI(Batch batch)
    {
        long? When(string state) => batch.State == state ? batch.Updated.ToUnixTimeSeconds() : null;
        return new()
        {
            ["id"] = batch.Id,
            ["object"] = "batch",
            ["endpoint"] = batch.Endpoint,
            ["input_file_id"] = batch.InputFile,
            ["completion_window"] = "24h",
            ["status"] = batch.State == BatchState.Running ? "in_progress" : batch.State,
            ["output_file_id"] = batch.OutputFile,
            ["error_file_id"] = batch.ErrorFile,
            ["errors"] = null,
            ["created_at"] = batch.Created.ToUnixTimeSeconds(),
            ["in_progress_at"] = batch.Created.ToUnixTimeSeconds(),
            ["expires_at"] = batch.Expires.ToUnixTimeSeconds(),
            ["completed_at"] = When(BatchState.Completed),
            ["cancelling_at"] = When(BatchState.Cancelling),
            ["cancelled_at"] = When(BatchState.Cancelled),
            ["request_counts"] = new
            {
                total = batch.Total,
                completed = batch.Succeeded,
                failed = batch.Failed,
            },
            ["metadata"] = Parse(batch.Label),
        };
    }

    private static string Int64(long value) => value.ToString(CultureInfo.InvariantCulture);

    private static JsonElement? Parse(string? json) => json is null ? null : JsonElement.Parse(json, Http.Deep);
}
