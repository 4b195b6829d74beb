using System.Text;
using Formwork.Formats;

namespace Formwork.Guiding;

/// <summary>Bytes that a value may follow, and how readily it ends or goes on at each.</summary>
/// <param name="Bytes">The bytes, as JSON writes them.</param>
/// <param name="Ends">Up to 1: the weight of ending before each byte, and after the last.</param>
/// <param name="Passes">Up to 1: the weight of going on with each byte.</param>
internal sealed record Trail(byte[] Bytes, float[] Ends, float[] Passes)
{
    public static Trail OfString(string text) => Whole(Encoding.UTF8.GetBytes(JsonText.Quote(text)[1..^1]), 0);

    /// <summary>The zeros that end its fraction may be left out.</summary>
    public static Trail OfNumber(string number) =>
        Whole(Encoding.UTF8.GetBytes(number), number.Length - Mentions.Amounts.Shortest(number).Length);

    private static Trail Whole(byte[] bytes, int optional)
    {
        float[] ends = new float[bytes.Length + 1];
        ends.AsSpan(bytes.Length - optional).Fill(1);
        return new Trail(bytes, ends, [.. Enumerable.Repeat(1f, bytes.Length)]);
    }
}

/// <summary>A way for a value to go on: a place on a trail, and its weight among the other ways.</summary>
/// <param name="Trail">The trail.</param>
/// <param name="Position">Its next byte.</param>
/// <param name="Weight">More than 0.</param>
/// <param name="Source">Where the input has the value's start, or -1.</param>
internal readonly record struct Lead(Trail Trail, int Position, float Weight, int Source)
{
    public bool IsNumber { get; init; }

    /// <summary>How the input writes a date or an amount, which may differ from the trail.</summary>
    public string? Spelling { get; init; }

    public float EndWeight => Weight * Trail.Ends[Position];

    /// <summary>The weight of whichever is likelier here, to end or to go on.</summary>
    public float BestWeight => Math.Max(EndWeight, Position < Trail.Bytes.Length ? Weight * Trail.Passes[Position] : 0);

    /// <summary>Its bytes up to where it is likelier to end than to go on.</summary>
    public ReadOnlySpan<byte> Rest
    {
        get
        {
            int end = Position;
            while (end < Trail.Bytes.Length && Trail.Passes[end] >= Trail.Ends[end])
            {
                end++;
            }

            return Trail.Bytes.AsSpan(Position..end);
        }
    }

    /// <summary>Null unless it goes on with some bytes.</summary>
    public Lead? After(ReadOnlySpan<byte> bytes)
    {
        if (!Trail.Bytes.AsSpan(Position).StartsWith(bytes))
        {
            return null;
        }

        float weight = Weight;
        foreach (float pass in Trail.Passes.AsSpan(Position, bytes.Length))
        {
            weight *= pass;
        }

        return weight > 0 ? this with { Position = Position + bytes.Length, Weight = weight } : null;
    }
}
