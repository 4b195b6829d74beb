using Formwork.Grounding;

namespace Formwork.Code;

/// <summary>Lets code work on files that the context has no room for. The model is shown how they start.</summary>
internal static class LongFiles
{
    /// <summary>A table's header and some of its rows.</summary>
    private const int ShownLength = 1500;

    /// <summary>The tokens that must be left for code, results and the answer, unless that is over a quarter.</summary>
    private const int Room = 2048;

    /// <summary>No language packs more characters into a token, so text beyond this need not be counted.</summary>
    private const int MaxCharactersPerToken = 12;

    public static async Task<(GenerationRequest Request, RequestWarning? Warning)> FitAsync(
        IGenerator model,
        GenerationRequest request,
        CancellationToken cancellationToken
    )
    {
        int context = model.Model.ContextSize;
        DocumentPart[] large = !request.RunsCode
            ? []
            : [.. request.Messages.SelectMany(message => message.Parts).OfType<DocumentPart>().Where(IsLarge)];
        if (
            large.Length == 0
            || (
                large.Sum(file => (long)file.Text.Length) <= (long)context * MaxCharactersPerToken
                && await model.CountTokensAsync(request, cancellationToken).ConfigureAwait(false)
                    <= context - Math.Min(Room, context / 4)
            )
        )
        {
            return (request, null);
        }

        return (
            request with
            {
                Messages = [.. request.Messages.Select(message => message.Changing<DocumentPart>(Abridge))],
            },
            new(
                RequestField.Code,
                $"The files do not fit the context, so the model is shown only the start of {large.Length} of them. "
                    + $"Its code can read them whole. A larger {Setting.ContextSize} would make room."
            )
        );
    }

    private static bool IsLarge(DocumentPart file) => file.Text.Length > 2 * ShownLength;

    private static DocumentPart Abridge(DocumentPart file)
    {
        if (!IsLarge(file))
        {
            return file;
        }

        string start = PassageSplitter.Clip(file.Text, ShownLength);
        start = start.LastIndexOf('\n') is > ShownLength / 2 and int end ? start[..end] : start;
        return file with
        {
            Text =
                $"{start}\n[This is only the start. The file has {file.Content.AsSpan().TrimEnd().Count('\n') + 1} "
                + "lines, which code can read.]",
        };
    }
}
