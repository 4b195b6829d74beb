using System.CommandLine;
using Formwork.Grounding;

namespace Formwork.Cli.Flags;

/// <summary>The options that let one answer rest on a search, or on the pages that its prompt names.</summary>
internal sealed class LookupFlags
{
    private readonly Option<bool> search = Flag.Switch(
        "--search",
        "Let the model search before it answers, and cite what it finds."
    );
    private readonly Option<bool> readUrls = Flag.Switch("--read-urls", "Read the URLs in the prompt, and cite them.");
    private readonly GroundingFlags sources;

    public LookupFlags(Command command)
    {
        command.AddAll(search, readUrls);
        sources = new GroundingFlags(command);
    }

    public GenerationRequest Apply(ParseResult line, GenerationRequest request) =>
        request with
        {
            Search = line.GetValue(search) ? new SearchRequest() : null,
            ReadsUrls = line.GetValue(readUrls),
        };

    public GroundingSources Open(ParseResult line)
    {
        Require(line, search, sources.GivenForSearch(line));
        Require(line, readUrls, sources.GivenForUrls(line));
        GroundingSources opened = sources.Open(line, line.GetValue(search));
        if (line.GetValue(search) && !opened.CanSearch)
        {
            opened.Dispose();
            throw CommandException.Usage($"{search.Name}: {Searcher.NoSource}");
        }

        return opened;
    }

    private static void Require(ParseResult line, Option<bool> needed, string[] given)
    {
        if (!line.GetValue(needed) && given is [string idle, ..])
        {
            throw CommandException.Usage($"{idle} has no effect without {needed.Name}. Add that, or leave it out.");
        }
    }
}
