using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Extraction.Scoring;

/// <summary>Compares an answer with the expected one, value by value.</summary>
internal sealed class Judge
{
    private readonly List<Verdict> _verdicts = [];
    private readonly Finding _whenBothEmpty;

    private Judge(bool isAnswered) => _whenBothEmpty = isAnswered ? Finding.RightlyEmpty : Finding.Unanswered;

    /// <param name="expected">The right answer.</param>
    /// <param name="answer">Null where the record failed.</param>
    /// <param name="field">The name of the whole, with which its fields' names begin.</param>
    public static IReadOnlyList<Verdict> Compare(JsonElement expected, JsonElement? answer, string field = "")
    {
        var judge = new Judge(answer is not null);
        judge.Compare(Compared.Of(expected), Compared.Of(answer ?? default), new Place(field, "", CountsEmpty: true));
        return judge._verdicts;
    }

    private void Compare(Compared expected, Compared given, Place place)
    {
        if (expected.Size == 0 && given.Size == 0 && expected.Members is not { Count: > 0 })
        {
            if (place.CountsEmpty)
            {
                _verdicts.Add(new(place.Field, null, _whenBothEmpty));
            }
        }
        else if (expected.Rows is [_, ..] || given.Rows is [_, ..])
        {
            CompareRows(expected, given, place);
        }
        else if (expected.Leaf is null && given.Leaf is null)
        {
            CompareMembers(expected, given, place);
        }
        else if (expected.Size > 0 && given.Size > 0 && (expected.Leaf is null || given.Leaf is null))
        {
            // An object and a single value have no field in common.
            Compare(expected, Compared.Nothing, place with { CountsEmpty = false });
            Compare(Compared.Nothing, given, place);
        }
        else
        {
            Finding finding =
                given.Leaf is null ? Finding.Missed
                : expected.Leaf is null ? Finding.Invented
                : expected.Leaf == given.Leaf ? Finding.Right
                : Finding.Wrong;
            _verdicts.Add(new(place.Field, given.Leaf is null ? null : place.Pointer, finding));
        }
    }

    private void CompareRows(Compared expected, Compared given, Place place)
    {
        foreach ((Compared row, Compared other) in RowMatcher.Match(expected.AsRows(), given.AsRows()))
        {
            // A row that was left out gets no credit for its empty fields.
            string pointer = given.Rows is null ? place.Pointer : JsonPointer.Append(place.Pointer, other.Index);
            Compare(row, other, new Place(place.Field, pointer, CountsEmpty: other.Size > 0));
        }
    }

    private void CompareMembers(Compared expected, Compared given, Place place)
    {
        foreach ((string name, Compared member) in expected.Members ?? [])
        {
            Compare(member, given.Member(name), place.Member(name));
        }

        foreach ((string name, Compared member) in given.Members ?? [])
        {
            if (member.Size > 0 && expected.Members?.ContainsKey(name) != true)
            {
                Compare(Compared.Nothing, member, place.Member(name));
            }
        }
    }

    private readonly record struct Place(string Field, string Pointer, bool CountsEmpty)
    {
        public Place Member(string name) =>
            new(Field.Length == 0 ? name : $"{Field}.{name}", JsonPointer.Append(Pointer, name), CountsEmpty);
    }
}
