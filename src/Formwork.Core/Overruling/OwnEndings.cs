using Formwork.Fields;

namespace Formwork.Overruling;

/// <summary>Names the values that an ending of Formwork's own has touched.</summary>
internal static class OwnEndings
{
    /// <summary>The values that were open at the token limit, and those that the model had no part in.</summary>
    /// <param name="answer">A whole JSON answer.</param>
    /// <param name="start">Where the model's text stops.</param>
    public static List<OverruledField> AtLimit(ReadOnlySpan<byte> answer, int start)
    {
        List<OverruledField> fields = [];
        foreach (JsonSpan value in EndedFrom(answer, start))
        {
            // An object has no length to be cut: its members speak for it.
            if (
                value.Start >= start
                    ? value.IsLeaf
                    : answer[value.Start] is not ((byte)'{' or (byte)'t' or (byte)'f' or (byte)'n')
            )
            {
                fields.Add(
                    new(value.Pointer, value.Start >= start ? OverruleCause.Placeholder : OverruleCause.CutShort)
                );
            }
        }

        return fields;
    }

    private static List<JsonSpan> EndedFrom(ReadOnlySpan<byte> answer, int start)
    {
        List<JsonSpan> values = [];
        var place = new JsonPlace(null);
        place.ReadFrom(answer[..start], 0);
        place.ReadFrom(answer, start, values);
        place.Finish(answer.Length, values);
        return values;
    }
}
