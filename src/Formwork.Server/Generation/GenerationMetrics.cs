using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Formwork.Server.Generation;

/// <summary>Counts and times answers, by the real name of their model: no label comes from a client.</summary>
internal sealed class GenerationMetrics
{
    public const string MeterName = "Formwork.Server";

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300],
    };

    private readonly Counter<long> _generations;
    private readonly UpDownCounter<long> _active;
    private readonly Counter<long> _tokens;
    private readonly Histogram<double> _firstToken;
    private readonly Histogram<double> _duration;

    public GenerationMetrics(IMeterFactory meters)
    {
        Meter meter = meters.Create(MeterName);
        _generations = meter.CreateCounter<long>(
            "formwork.generations",
            description: "Requests that reached a model, by how they ended."
        );
        _active = meter.CreateUpDownCounter<long>(
            "formwork.generations.active",
            description: "Requests that wait for a model or are being answered."
        );
        _tokens = meter.CreateCounter<long>(
            "formwork.tokens",
            description: "Tokens of whole answers and of their prompts."
        );
        _firstToken = meter.CreateHistogram(
            "formwork.time_to_first_token",
            "s",
            "From a request to its first text, waiting included.",
            advice: Seconds
        );
        _duration = meter.CreateHistogram(
            "formwork.generation.duration",
            "s",
            "From a request to its whole answer, waiting included.",
            advice: Seconds
        );
    }

    public Measure Begin(string model) => new(this, new("model", model));

    /// <summary>One request's measures. If it neither finishes nor fails, its client left.</summary>
    internal sealed class Measure : IDisposable
    {
        private readonly GenerationMetrics _metrics;
        private readonly KeyValuePair<string, object?> _model;
        private readonly long _start = Stopwatch.GetTimestamp();
        private string _outcome = "cancelled";
        private bool _hasText;

        public Measure(GenerationMetrics metrics, KeyValuePair<string, object?> model)
        {
            _metrics = metrics;
            _model = model;
            metrics._active.Add(1, model);
        }

        private double Elapsed => Stopwatch.GetElapsedTime(_start).TotalSeconds;

        public void Observe(GenerationEvent item)
        {
            if (item is TextDelta or ThoughtDelta or FunctionCalled && !_hasText)
            {
                _hasText = true;
                _metrics._firstToken.Record(Elapsed, _model);
            }
            else if (item is GenerationFinished { Usage: var usage })
            {
                _outcome = "completed";
                _metrics._duration.Record(Elapsed, _model);
                _metrics._tokens.Add(usage.PromptTokens, _model, new("type", "input"));
                _metrics._tokens.Add(usage.OutputTokens + usage.ThoughtTokens, _model, new("type", "output"));
            }
        }

        public void Fail(int httpStatus) =>
            _outcome = httpStatus switch
            {
                429 => "busy",
                < 500 => "refused",
                _ => "failed",
            };

        public void Dispose()
        {
            _metrics._generations.Add(1, _model, new("outcome", _outcome));
            _metrics._active.Add(-1, _model);
        }
    }
}
