using System.Text;
using Formwork.Server.Generation;

namespace Formwork.Server.OpenAI;

/// <summary>
/// Gathers the citations of a streamed completion, and writes those of any. OpenAI counts characters, where Google
/// counts bytes.
/// </summary>
internal sealed class ChatAnnotations
{
    private readonly List<GenerationEvent> _seen = [];
    private SourcesConsulted? _sources;

    /// <summary>Null if there are none.</summary>
    public static object[]? Describe(string text, SourcesConsulted? sources, IReadOnlyList<GroundingSupport> supports)
    {
        if (supports.Count == 0)
        {
            return null;
        }

        byte[] bytes = Encoding.UTF8.GetBytes(text);
        int Characters(int offset) => bytes.Take(offset).Count(value => (value & 0xC0) != 0x80);
        return
        [
            .. UrlCitation
                .Of(sources, supports)
                .Select(citation => new
                {
                    type = "url_citation",
                    url_citation = new
                    {
                        start_index = Characters(citation.Start),
                        end_index = Characters(citation.End),
                        url = citation.Url,
                        title = citation.Title,
                    },
                }),
        ];
    }

    public void Observe(GenerationEvent item)
    {
        _sources ??= item as SourcesConsulted;
        if (_sources is not null)
        {
            _seen.Add(item);
        }
    }

    public object[]? Describe(int candidate) =>
        Describe(
            string.Concat(
                _seen.OfType<TextDelta>().Where(delta => delta.Candidate == candidate).Select(delta => delta.Text)
            ),
            _sources,
            [
                .. _seen
                    .OfType<SupportFound>()
                    .Where(found => found.Candidate == candidate)
                    .Select(found => found.Support),
            ]
        );
}
