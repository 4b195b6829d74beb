namespace Formwork.Benchmarks.Masks;

/// <summary>What it took to index a vocabulary.</summary>
internal readonly record struct VocabularyCost(double Milliseconds, double Bytes);

/// <summary>An engine under measurement. It holds one vocabulary, one schema and one answer at a time.</summary>
internal interface IMaskEngine : IDisposable
{
    string Name { get; }

    /// <summary>
    /// The bytes in use on the heap that the engine allocates from, or NaN where that cannot be told.
    /// </summary>
    double HeapBytes { get; }

    /// <summary>Forgets all that earlier schemas have taught, and indexes the vocabulary anew.</summary>
    VocabularyCost LoadVocabulary(PackedTokens tokens);

    /// <summary>
    /// Drops the last schema and takes the next one's text, in the encoding that the engine reads. Not timed.
    /// </summary>
    void Prepare(string schema);

    /// <summary>Compiles the schema and fills the first mask. Gives null, or the reason for a refusal.</summary>
    string? CompileAndFill();

    /// <summary>Goes back to the start of an answer. Not timed.</summary>
    void Restart();

    /// <summary>Fills a mask, and accepts the token if its bit is set.</summary>
    bool FillAndAccept(int token);

    bool IsComplete();
}
