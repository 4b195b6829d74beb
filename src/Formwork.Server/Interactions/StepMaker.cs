using Formwork.Server.Generation;

namespace Formwork.Server.Interactions;

/// <summary>
/// Turns the events of one answer into pieces of steps. The citations are the last piece of their text, so that a
/// stream has the same events whether it is live or comes from the database.
/// </summary>
internal sealed class StepMaker
{
    private readonly List<GroundingSupport> _supports = [];
    private SourcesConsulted? _sources;
    private bool _hasAnswer;

    public List<Step> Read(GenerationEvent item)
    {
        var pieces = new List<Step>();
        switch (item)
        {
            case SourcesConsulted sources:
                _sources = sources;
                pieces.AddRange(LookupStep.AllOf(sources));
                break;
            case SupportFound found:
                _supports.Add(found.Support);
                break;
            case FunctionCalled or CandidateFinished when _supports.Count > 0:
            case CandidateFinished when !_hasAnswer:
                pieces.Add(new TextStep(Role.Model, "") { Citations = UrlCitation.Of(_sources, _supports) });
                _supports.Clear();
                break;
        }

        if (Step.Of(item) is { } piece)
        {
            _hasAnswer |= piece is TextStep or CallStep;
            pieces.Add(piece);
        }

        return pieces;
    }
}
