using System.Globalization;
using System.Text.Json;
using Formwork.Decisions;
using Formwork.Server.Generation;
using Formwork.Server.Interactions;
using Formwork.Server.Wire;

namespace Formwork.Server.Decisions;

/// <summary>A question of a request, and how its options' probabilities are put on the wire.</summary>
internal sealed record AskedQuestion(string Id, Question Question, Func<double[], object> Describe);

/// <summary>Reads the questions of a request for decisions.</summary>
internal sealed class DecisionReader(Translation translation)
{
    private const int MaxQuestions = 64;
    private const int MaxOptions = 255;

    /// <summary>A string, a block or a list of blocks.</summary>
    public IReadOnlyList<Message> ReadContent(WireValue content)
    {
        int known = translation.Transcript.Messages().Count;
        new InteractionRequestReader(translation).ReadInput(content, Role.User);
        return [.. translation.Transcript.Messages().Skip(known)];
    }

    public List<AskedQuestion> ReadQuestions(WireValue questions)
    {
        List<(string Name, WireValue Value)> members = Members(questions);
        return members.Count is > 0 and <= MaxQuestions
            ? [.. members.Select(member => ReadQuestion(member.Name, member.Value.Object()))]
            : throw questions.Invalid($"Give from 1 to {MaxQuestions} questions, each under an id of your own.");
    }

    /// <summary>The members of an object whose keys are the user's own.</summary>
    private static List<(string Name, WireValue Value)> Members(WireValue value)
    {
        if (value.Kind != JsonValueKind.Object)
        {
            throw value.IsPresent ? value.Invalid("Give an object.") : value.Missing();
        }

        var members = new List<(string, WireValue)>();
        var names = new HashSet<string>();
        foreach (JsonProperty property in value.Element.EnumerateObject())
        {
            string name = WireValue.ReadUnicode(() => property.Name, value.Path);
            var member = new WireValue(property.Value, $"{value.Path}.{ApiException.Shorten(name, 80)}");
            members.Add(
                name.Length > 0 && names.Add(name)
                    ? (name, member)
                    : throw member.Invalid("Each key must have a name, and be given once.")
            );
        }

        return members;
    }

    private static T[] Counted<T>(IEnumerable<T> options, WireValue criteria) =>
        options.Take(MaxOptions + 1).ToArray() is { Length: >= 2 and <= MaxOptions } counted
            ? counted
            : throw criteria.Invalid($"Give from 2 to {MaxOptions} of them.");

    private static Dictionary<string, T> ByLevel<T>(IEnumerable<T> values) =>
        values.Index().ToDictionary(level => level.Index.ToString(CultureInfo.InvariantCulture), level => level.Item);

    private static AskedQuestion ReadChoice(string id, string text, WireValue criteria)
    {
        (string Name, string Meaning)[] options = Counted(
            Members(criteria).Select(option => (option.Name, option.Value.Text() ?? "")),
            criteria
        );
        return new AskedQuestion(id, new Question(text, options), probabilities => new
        {
            type = "choice",
            choice = options[Array.IndexOf(probabilities, probabilities.Max())].Name,
            confidence = probabilities.Max(),
            probabilities = options.Zip(probabilities).ToDictionary(pair => pair.First.Name, pair => pair.Second),
        });
    }

    private static AskedQuestion ReadYesOrNo(string id, string text, WireValue criteria)
    {
        WireObject sides = criteria.Object();
        var question = Question.YesOrNo(
            text,
            sides["true_description"].Text() ?? "",
            sides["false_description"].Text() ?? ""
        );
        sides.RejectUnknown();
        return new AskedQuestion(id, question, probabilities => new
        {
            type = "noul",
            noul = probabilities[0],
            confidence = probabilities.Max(),
        });
    }

    private static AskedQuestion ReadScore(string id, string text, WireValue criteria)
    {
        string[] levels = Counted(criteria.Items().Select(level => level.RequiredText()), criteria);
        return new AskedQuestion(id, Question.Scale(text, levels), probabilities => new
        {
            type = "score",
            score = probabilities.Select((probability, level) => probability * level).Sum(),
            confidence = probabilities.Max(),
            probabilities = ByLevel(probabilities),
            legend = ByLevel(levels),
        });
    }

    private AskedQuestion ReadQuestion(string id, WireObject fields)
    {
        (WireValue type, WireValue instructions, WireValue criteria) = (
            fields["type"],
            fields["instructions"],
            fields["criteria"]
        );
        fields.RejectUnknown();
        IReadOnlyList<Message> blocks = ReadContent(instructions);
        string text = blocks.All(block => block.Media.Count == 0)
            ? string.Join("\n\n", blocks.Select(block => block.Text))
            : throw instructions.Invalid("Instructions are text. Put media in the input.");
        return type.Choice("choice", "noul", "score") switch
        {
            "choice" => ReadChoice(id, text, criteria),
            "noul" => ReadYesOrNo(id, text, criteria),
            "score" => ReadScore(id, text, criteria),
            _ => throw type.Missing(),
        };
    }
}
