using Formwork.Benchmarks.Workloads;

namespace Formwork.Benchmarks.Masks;

/// <summary>What came of a schema. Where several apply, the last one counts.</summary>
internal enum Outcome
{
    Pass,
    Refused,
    ValidRejected,
    InvalidAccepted,
    Crashed,
}

/// <summary>A place in a schema's instances.</summary>
internal readonly record struct TokenPlace(int Instance, int Position);

/// <summary>One engine's result on one schema. All of it is allocated before the pass begins.</summary>
internal sealed class SchemaResult(MaskBenchCase source)
{
    private readonly float[] _masks = new float[source.Instances.Sum(instance => instance.Tokens.Length)];
    private int _maskCount;

    public MaskBenchCase Source => source;

    public Outcome Outcome { get; private set; }

    /// <summary>The reason for a refusal or a crash; after a tab, the pointer.</summary>
    public string? Reason { get; private set; }

    /// <summary>Where an instance was misjudged.</summary>
    public TokenPlace? Fault { get; private set; }

    public bool Compiled => Outcome is not (Outcome.Refused or Outcome.Crashed);

    public double FirstMaskMilliseconds { get; set; }

    public ArraySegment<float> MaskMicroseconds => new(_masks, 0, _maskCount);

    public float WorstMicroseconds { get; private set; }

    public TokenPlace? Worst { get; private set; }

    public void AddMask(float microseconds, TokenPlace place)
    {
        _masks[_maskCount++] = microseconds;
        if (microseconds > WorstMicroseconds)
        {
            (WorstMicroseconds, Worst) = (microseconds, place);
        }
    }

    public void Fail(Outcome outcome, string? reason = null, TokenPlace? place = null)
    {
        if (outcome > Outcome)
        {
            (Outcome, Reason, Fault) = (outcome, reason, place);
        }
    }
}
