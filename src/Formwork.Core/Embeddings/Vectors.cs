using System.Numerics;

namespace Formwork.Embeddings;

internal static class Vectors
{
    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        Vector<float> sums = Vector<float>.Zero;
        int index = 0;
        for (; index + Vector<float>.Count <= left.Length; index += Vector<float>.Count)
        {
            sums += new Vector<float>(left[index..]) * new Vector<float>(right[index..]);
        }

        float sum = Vector.Sum(sums);
        for (; index < left.Length; index++)
        {
            sum += left[index] * right[index];
        }

        return sum;
    }

    /// <summary>The vector of length 1 in the same direction.</summary>
    public static float[] Normalized(ReadOnlySpan<float> vector)
    {
        float length = Math.Max(MathF.Sqrt(Dot(vector, vector)), float.Epsilon);
        return Array.ConvertAll(vector.ToArray(), value => value / length);
    }
}
