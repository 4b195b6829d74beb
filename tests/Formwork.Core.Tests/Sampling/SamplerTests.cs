using Formwork.Constraints;
using Formwork.Sampling;

namespace Formwork.Tests.Sampling;

public class SamplerTests
{
    // Not a whole number of mask words or vectors.
    private const int Count = 301;

    private readonly Sampler _sampler = new(
        new Vocabulary([.. Enumerable.Range(0, Count).Select(token => BitConverter.GetBytes(token))], [0])
    );
    private readonly float[] _logits = new float[Count];
    private readonly uint[] _mask = new uint[(Count + 31) / 32];

    public SamplerTests()
    {
        var random = new Random(1);
        for (int token = 0; token < Count; token++)
        {
            _logits[token] = random.NextSingle() * 8;
            _mask[token / 32] |= token % 3 == 1 ? 0 : 1u << (token % 32);
        }
    }

    private IEnumerable<int> Ranked =>
        Enumerable.Range(0, Count).Where(token => token % 3 != 1).OrderByDescending(token => _logits[token]);

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(0.3, 0, 1)]
    [InlineData(1, 5, 1)]
    [InlineData(0.7, 40, 0.6)]
    [InlineData(1, 0, 0.5)]
    [InlineData(2, 0, 0.95)]
    [InlineData(1, 100_000, 0)]
    [InlineData(1e-40, 0, 1)]
    public void ManyDraws_FollowTheDistributionWorkedOutPlainly(double temperature, int topK, double topP)
    {
        const int Draws = 10_000;
        int[] ranked = [.. Ranked.Take(topK == 0 ? Count : topK)];
        double[] weights = [.. ranked.Select(token => Math.Exp((_logits[token] - _logits[ranked[0]]) / temperature))];
        int kept = Enumerable.Range(1, ranked.Length).First(count => weights[..count].Sum() >= topP * weights.Sum());
        var state = new SamplingState(
            new SamplingOptions
            {
                Temperature = temperature,
                TopK = topK,
                TopP = topP,
            },
            seed: 7
        );

        int[] counts = new int[Count];
        for (int draw = 0; draw < Draws; draw++)
        {
            counts[_sampler.Pick(_logits, _mask, state)]++;
        }

        Assert.Equal(Draws, ranked[..kept].Sum(token => counts[token]));
        for (int place = 0; place < kept; place++)
        {
            double expected = Draws * weights[place] / weights[..kept].Sum();
            Assert.InRange(
                counts[ranked[place]],
                expected - (5 * Math.Sqrt(expected)) - 2,
                expected + (5 * Math.Sqrt(expected)) + 2
            );
        }
    }

    [Theory]
    [InlineData(0, 0, "3333")]
    [InlineData(2, 0, "3633")]
    [InlineData(0, 0.4, "3336")]
    public void Penalties_TurnAwayFromUsedTokens(double presence, double frequency, string expected)
    {
        (_logits[3], _logits[6]) = (21, 20);
        var state = new SamplingState(
            new SamplingOptions
            {
                Temperature = 0,
                PresencePenalty = presence,
                FrequencyPenalty = frequency,
            },
            seed: 0
        );

        string picked = "";
        while (picked.Length < 4)
        {
            int token = _sampler.Pick(_logits, _mask, state);
            state.Record(token);
            picked += token;
        }

        Assert.Equal(expected, picked);
    }

    [Fact]
    public void Logprobs_AreAmongTheAllowedTokens()
    {
        double logTotal = Math.Log(Ranked.Sum(token => Math.Exp(_logits[token])));

        TokenChoice choice = _sampler.Describe(_logits, _mask, chosen: 300, topCount: 20);

        Assert.Equal(Ranked.Take(20), choice.Top.Select(top => top.Id));
        Assert.All(choice.Top.Append(choice.Chosen), token =>
            Assert.Equal(_logits[token.Id] - logTotal, token.Logprob, tolerance: 1e-4)
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void ModelRulesOutEveryAllowedToken_OneIsStillTaken(int topK)
    {
        Array.Fill(_logits, float.NegativeInfinity);
        _logits[1] = 5;

        Assert.Contains(
            _sampler.Pick(_logits, _mask, new SamplingState(new SamplingOptions { TopK = topK }, seed: 0)),
            Ranked
        );
    }

    [Fact]
    public void LogitIsNotANumber_IsAModelFault()
    {
        _logits[150] = float.NaN;

        Assert.Throws<ModelException>(() =>
            _sampler.Pick(_logits, _mask, new SamplingState(new SamplingOptions(), seed: 0))
        );
    }

    [Theory]
    [InlineData(40, 0.9)]
    [InlineData(0, 0.9)]
    [InlineData(0, 1)]
    public void WarmSampler_AllocatesNothing(int topK, double topP)
    {
        var state = new SamplingState(
            new SamplingOptions
            {
                TopK = topK,
                TopP = topP,
                PresencePenalty = 1,
            },
            seed: 0
        );
        state.Record(_sampler.Pick(_logits, _mask, state));

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int draw = 0; draw < 100; draw++)
        {
            _sampler.Pick(_logits, _mask, state);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
