using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>Reads a tool's <c>googleSearch</c>, <c>googleSearchRetrieval</c> and <c>urlContext</c>.</summary>
internal sealed class GroundingToolsReader(Translation translation)
{
    /// <summary>The Gemini API's own default.</summary>
    private const double DefaultThreshold = 0.3;

    private SearchRequest Search => translation.Tools.Search ?? new();

    public void Read(WireObject tool)
    {
        if (tool["googleSearch"] is { IsPresent: true } search)
        {
            ReadSearch(translation.Source(RequestField.Search, search).Object());
        }

        if (tool["googleSearchRetrieval"] is { IsPresent: true } retrieval)
        {
            ReadRetrieval(translation.Source(RequestField.Search, retrieval).Object());
        }

        if (tool["urlContext"] is { IsPresent: true } urls)
        {
            translation.Source(RequestField.UrlContext, urls).Object().RejectUnknown();
            translation.Tools.ReadsUrls = true;
        }
    }

    private void ReadSearch(WireObject search)
    {
        WireObject types = search["searchTypes"].Object();
        types.Refuse(Features.ImageSearch, "imageSearch");
        types.Accept("webSearch");
        types.RejectUnknown();
        translation.Warnings.NoEffect(search, "timeRangeFilter", "blockingConfidence");
        translation.Tools.Search = Search with
        {
            ExcludedDomains = [.. Search.ExcludedDomains, .. search["excludeDomains"].Texts()],
        };
        search.RejectUnknown();
    }

    // Unless it is dynamic, this tool always searches, as a threshold of 0 does.
    private void ReadRetrieval(WireObject retrieval)
    {
        WireObject config = retrieval["dynamicRetrievalConfig"].Object();
        double? threshold = translation.Source(RequestField.DynamicThreshold, config["dynamicThreshold"]).Number();
        string? mode = config["mode"].Choice("MODE_DYNAMIC", "MODE_UNSPECIFIED");
        if (mode == "MODE_UNSPECIFIED" && threshold is not null)
        {
            translation.Warnings.Add(
                config["dynamicThreshold"].Path,
                "Has no effect, since the mode MODE_UNSPECIFIED always searches."
            );
        }

        translation.Tools.Search = Search with
        {
            DynamicThreshold = mode switch
            {
                "MODE_DYNAMIC" => threshold ?? DefaultThreshold,
                null => threshold ?? 0,
                _ => 0,
            },
        };
        config.RejectUnknown();
        retrieval.RejectUnknown();
    }
}
