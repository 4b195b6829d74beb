namespace Formwork.Scheduling;

/// <summary>A job, and the lanes in which the model holds its tokens while it runs.</summary>
internal sealed class Sequence(IJob job, CancellationToken cancellationToken)
{
    /// <summary>
    /// Room to grow that a sequence needs to be let in, so that it is not put out again a few tokens later.
    /// </summary>
    private const int Headroom = 64;

    private int _agreed;

    public IJob Job => job;

    /// <summary>Null for a job that is no answer.</summary>
    public GenerationRequest? Request { get; } = (job as Decoding.Answer)?.Plan.Request;

    public bool IsBackground => Request?.IsBackground == true;

    /// <summary>Whether <see cref="Methods.LeanCache"/> applies to it.</summary>
    public bool IsLean { get; } =
        job is Decoding.Answer { Plan: { Request.IsBulk: true } plan } && plan.Methods.HasFlag(Methods.LeanCache);

    public bool IsCancelled => cancellationToken.IsCancellationRequested;

    /// <summary>One lane, and more while the job compares several tails. None while it waits.</summary>
    public List<Lane> Lanes { get; } = [];

    /// <summary>A checkpoint of its own, from before the last tokens that it might take back.</summary>
    public Lane? Anchor { get; set; }

    /// <summary>The lengths of its prompt that are still to be kept as checkpoints, shortest first.</summary>
    public Queue<int> Stops { get; } = [];

    /// <summary>How many settled tokens the job had when its lanes were last tidied.</summary>
    public int TidiedLength { get; set; }

    /// <summary>The settled tokens that the model has yet to read.</summary>
    public int Pending => job.Tokens.Length - Closest([]).Length;

    public int Growth => Math.Clamp(job.MaxLength - job.Tokens.Length, 0, Headroom);

    /// <summary>
    /// Notes that all its lanes begin with so many of its tokens, which then need not be compared again.
    /// </summary>
    public void Agree(int length) => _agreed = Math.Min(length, job.FirmLength);

    /// <summary>
    /// The lane that has most of the settled tokens and a tail, up to a limit, and how many. Of equals, one that ends
    /// there is best.
    /// </summary>
    public (Lane Lane, int Length) Closest(ReadOnlySpan<int> tail, int limit = int.MaxValue)
    {
        ReadOnlySpan<int> tokens = job.Tokens;
        (Lane Lane, int Length) best = (Lanes[0], -1);
        foreach (Lane lane in Lanes)
        {
            ReadOnlySpan<int> held = lane.EvaluatedTokens;
            int agreed = Math.Min(_agreed, held.Length);
            int length = agreed + tokens[agreed..].CommonPrefixLength(held[agreed..]);
            length = Math.Min(limit, length + (length == tokens.Length ? tail.CommonPrefixLength(held[length..]) : 0));
            if (length > best.Length || (length == best.Length && length == lane.Length))
            {
                best = (lane, length);
            }
        }

        return best;
    }
}
