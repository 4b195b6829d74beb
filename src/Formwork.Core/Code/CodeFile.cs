namespace Formwork.Code;

/// <summary>A file of a request, as its code can open it.</summary>
/// <param name="Name">A plain name that no other has.</param>
/// <param name="Text">It is stored as UTF-8.</param>
internal sealed record CodeFile(string Name, string Text)
{
    /// <summary>Of all files together. Each character is copied several times on its way into the sandbox.</summary>
    private const int MaxCharacters = 100_000_000;

    private const int MaxNameLength = 100;

    /// <summary>Files that code gets as they were saved. Of any other it gets the text that a model reads.</summary>
    private static readonly string[] PlainExtensions =
    [
        ".txt",
        ".csv",
        ".tsv",
        ".json",
        ".jsonl",
        ".md",
        ".xml",
        ".yaml",
        ".yml",
        ".log",
    ];

    /// <exception cref="RequestException">They are too large.</exception>
    public static CodeFile[] Of(IEnumerable<Message> messages)
    {
        DocumentPart[] documents = [.. messages.SelectMany(message => message.Parts).OfType<DocumentPart>()];
        if (documents.Sum(document => (long)document.Content.Length) > MaxCharacters)
        {
            throw new RequestException(
                RequestField.Code,
                $"The files have over {MaxCharacters} characters, which is the most that code is given. Send less."
            );
        }

        var taken = new HashSet<string>();
        return
        [
            .. documents.Select(
                (document, index) =>
                {
                    string name = NameOf(document, index);
                    while (!taken.Add(name))
                    {
                        name = $"{index}_{name}";
                    }

                    return new CodeFile(name, document.Content);
                }
            ),
        ];
    }

    private static string NameOf(DocumentPart document, int index)
    {
        string given = (document.Name ?? "").Split('/', '\\')[^1];
        string name = string.Concat(
            given
                .TakeLast(MaxNameLength)
                .Select(character => char.IsLetterOrDigit(character) || character is '.' or '-' ? character : '_')
        );

        // Gemini's own names.
        name = name.Trim('.').Length == 0 ? $"input_file_{index}" : name;
        return PlainExtensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase)
            ? name
            : name
                + document.MediaType?.Split(';')[0].Trim().ToUpperInvariant() switch
                {
                    "TEXT/CSV" or "APPLICATION/CSV" => ".csv",
                    "TEXT/TAB-SEPARATED-VALUES" => ".tsv",
                    "APPLICATION/JSON" => ".json",
                    _ => ".txt",
                };
    }
}
