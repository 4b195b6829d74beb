using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using Formwork.Documents.Parsing;

namespace Formwork.Documents.Media.Sounds;

/// <summary>
/// Takes one channel, a sample at a time, and gives it at another rate. Its filter is a windowed sinc, which removes
/// the tones that the lower rate cannot hold, and delays nothing.
/// </summary>
internal sealed class Resampler
{
    /// <summary>The sinc's zero crossings on each side. More make a steeper edge.</summary>
    private const int Crossings = 32;

    /// <summary>Where the filter halves a tone, as a share of the highest one that the lower rate holds.</summary>
    private const double Edge = 0.92;

    /// <summary>The places between two samples that have a filter. Any usual pair of rates needs fewer.</summary>
    private const int MaxPhases = 1024;

    private readonly ArrayBufferWriter<byte> _output = new();
    private readonly Source _source;
    private readonly int _from;
    private readonly int _to;

    /// <summary>The samples on each side of a new one that count towards it.</summary>
    private readonly int _reach;
    private readonly float[][] _filters;
    private readonly float[] _window;

    /// <summary>The number of the sample at the window's start. Before the first there is silence.</summary>
    private long _start;
    private int _length;
    private long _made;

    public Resampler(int from, int to, Source source)
    {
        (_from, _to, _source) = (
            from is >= 1000 and <= 768_000 ? from : throw new InvalidDataException($"Its rate is given as {from} Hz."),
            to,
            source
        );
        double cutoff = from == to ? 1 : Edge * Math.Min(1, (double)to / from);
        _reach = from == to ? 1 : (int)Math.Ceiling(Crossings / cutoff);
        int phases = Math.Min(MaxPhases, to / (int)BigInteger.GreatestCommonDivisor(from, to));
        _filters =
            from == to
                ?
                [
                    [1, 0],
                ]
                : [.. Enumerable.Range(0, phases).Select(at => Filter((double)at / phases, cutoff))];
        _window = new float[(2 * _reach) + 16_384];
        (_start, _length) = (-_reach, _reach);
    }

    /// <summary>Refuses a sound by the length that its header gives, before any of it is decoded.</summary>
    public void Expect(long samples) => MediaLimits.CheckSeconds((double)samples / _from, _source.Name);

    public void Add(float sample)
    {
        _window[_length++] = float.IsFinite(sample) ? sample : 0;
        if (_length == _window.Length)
        {
            _source.Progress();
            Expect(_start + _length);
            Drain(long.MaxValue);
            _window.AsSpan(_length - (2 * _reach)).CopyTo(_window);
            (_start, _length) = (_start + _length - (2 * _reach), 2 * _reach);
        }
    }

    public SoundPart Finish()
    {
        long count = (((_start + _length) * _to) + _from - 1) / _from;
        for (int silence = 0; silence < _reach; silence++)
        {
            Add(0);
        }

        Drain(count);
        return count > 0 ? new(_output.WrittenMemory) : throw new InvalidDataException("It has no samples.");
    }

    private static float Dot(ReadOnlySpan<float> filter, ReadOnlySpan<float> samples)
    {
        Vector<float> sums = Vector<float>.Zero;
        int index = 0;
        for (; index + Vector<float>.Count <= filter.Length; index += Vector<float>.Count)
        {
            sums += new Vector<float>(filter[index..]) * new Vector<float>(samples[index..]);
        }

        float sum = Vector.Sum(sums);
        for (; index < filter.Length; index++)
        {
            sum += filter[index] * samples[index];
        }

        return sum;
    }

    private float[] Filter(double offset, double cutoff)
    {
        double Weight(double distance)
        {
            (double angle, double turn) = (Math.PI * cutoff * distance, Math.PI * distance / _reach);
            double blackman = 0.42 + (0.5 * Math.Cos(turn)) + (0.08 * Math.Cos(2 * turn));
            return blackman * (angle == 0 ? 1 : Math.Sin(angle) / angle);
        }

        double[] weights = [.. Enumerable.Range(1 - _reach, 2 * _reach).Select(tap => Weight(tap - offset))];
        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => (float)(weight / total));
    }

    private void Drain(long most)
    {
        for (; _made < most; _made++)
        {
            (long before, long rest) = Math.DivRem(_made * _from, _to);
            int first = (int)(before + 1 - _reach - _start);
            if (first + (2 * _reach) > _length)
            {
                return;
            }

            float sample = Dot(_filters[rest * _filters.Length / _to], _window.AsSpan(first));
            MemoryMarshal.Write(_output.GetSpan(sizeof(float)), in sample);
            _output.Advance(sizeof(float));
        }
    }
}
