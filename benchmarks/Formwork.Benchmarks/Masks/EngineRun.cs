namespace Formwork.Benchmarks.Masks;

/// <summary>All that was measured of one engine.</summary>
/// <param name="Timed">The measured pass.</param>
/// <param name="Judged">The results of that pass, and those of the chosen schemas that served to warm up.</param>
/// <param name="ColdVocabulary">
/// The engine's first vocabulary; for the first Formwork run, this includes compiling its code.
/// </param>
/// <param name="Peer">The engine that took turns with this one, if any did.</param>
internal sealed record EngineRun(MaskPass Timed, SchemaResult[] Judged, VocabularyCost ColdVocabulary, EngineRun? Peer)
{
    public string Name => Timed.Engine;
}
