using System.Text;
using Formwork.Decoding;
using Formwork.Fields;
using Formwork.Formats;
using Formwork.Overruling;
using Formwork.Sampling;

namespace Formwork.Choosing;

/// <summary>
/// Sets up an answer's choices among whole options: which are possible, and what counts besides their probability.
/// </summary>
internal sealed class Chooser(
    AnswerPlan plan,
    Transcript written,
    ClosingMatcher grammar,
    TokenPicker picker,
    Objector? objector
)
{
    /// <summary>In nats: a default counts ten times.</summary>
    private const float ForDefault = 2.3f;

    /// <summary>Null where the value has to be written token by token.</summary>
    /// <param name="before">The forced text between the settled tokens and the options.</param>
    /// <param name="options">The bytes that finish the value.</param>
    public Choice? Begin(byte[] before, IReadOnlyList<byte[]> options)
    {
        JsonPlace place = written.PlaceAfter(before);
        // Spans of the input are no options to be weighed against each other: the model copies the one that it means.
        if (
            place.IsQuoted
            && place.Schema!.Values.Count(value => value.Text() is not null) <= place.Schema.UnquotedTexts.Count
        )
        {
            return null;
        }

        OptionKind kind =
            plan.Format.Schema is null ? OptionKind.Bare
            : place.IsInValueString ? OptionKind.RestOfString
            : OptionKind.Value;
        bool isHidden = plan.Methods.HasFlag(Methods.ShortLists) && SchemaText.IsLongList(options.Count);
        if (plan.Options!.GetList(before, options, kind, isHidden, plan.Table) is not { } list)
        {
            return null;
        }

        // Near the token limit an option may not fit, and it is then the limit's to say so.
        float[] bonus =
        [
            .. options.Select(option =>
                plan.Format.Quotes is null || picker.KeepsQuotes([.. before, .. option]) ? 0 : float.NegativeInfinity
            ),
        ];
        if (
            written.Tokens.Length + list.Longest > plan.MaxTokens
            || !bonus.Contains(0)
            || !grammar.CanAccept(list.Common)
        )
        {
            return null;
        }

        bool isFirm = plan.Extracts && plan.WeighsEvidence && plan.Methods.HasFlag(Methods.FirmOffers);
        if (list.HasNull && plan.WeighsEvidence)
        {
            Evidence.Weigh(list, place.Key, plan.Input, bonus);
        }

        // A default is what the schema's author expects of most inputs.
        int usual =
            plan.Extracts && plan.WeighsEvidence && place.Schema?.Default is { } given
                ? Array.IndexOf(list.Values, JsonText.Write(given))
                : -1;
        if (usual >= 0)
        {
            bonus[usual] += ForDefault;
        }

        if (isFirm)
        {
            LabelEvidence.Weigh(list, place.Key, plan.Input, bonus);
        }

        // Null says that the input is silent, and so does an empty input. The items of a list need not be chosen at
        // all.
        return new Choice(
            list,
            bonus,
            list.HasNull || place.IsItem || usual >= 0 ? null : FindBaseline(list, place, before),
            plan
        )
        {
            DoubtsCertainty = isFirm,
            Objects = objector is null || isHidden ? null : Object,
        };
    }

    /// <summary>While options are scored, the answer stands at the end of their common tokens.</summary>
    private Objection? Object(ReadOnlyMemory<int> path, ReadOnlySpan<float> logits, Sampler sampler) =>
        objector!.Find(
            new Vantage(written.Bytes.Length, written.Place, grammar.Matcher),
            plan.Table.BytesOf(path.ToArray()),
            logits,
            sampler,
            taken: null
        );

    /// <summary>
    /// The baseline's answer has only the keys that lead here, so that it is the same for every input.
    /// </summary>
    private Baseline? FindBaseline(OptionList list, JsonPlace place, byte[] before)
    {
        if (plan.EmptyPrompt is null)
        {
            return null;
        }

        // The common tokens may end before the forced text does, or go on into the options.
        byte[] skeleton = Encoding.UTF8.GetBytes(plan.Opening + place.Skeleton());
        byte[] common = plan.Table.BytesOf(list.Common);
        byte[] text =
        [
            .. skeleton[..Math.Max(0, skeleton.Length - Math.Max(0, before.Length - common.Length))],
            .. common.Skip(before.Length),
        ];
        return plan.Table.Tokenizer.EncodePiece(text) is { } tokens
            ? plan.Options!.GetBaseline([.. plan.EmptyPrompt.Value, .. tokens], list, plan)
            : null;
    }
}
