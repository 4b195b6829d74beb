namespace Formwork.Constraints;

/// <summary>
/// Every bound on what a schema may cost. Work is counted in steps, not time, so that a schema is
/// accepted or refused alike on every machine.
/// </summary>
internal static class Limits
{
    /// <summary>Characters of one schema document. The largest real ones are near a million.</summary>
    public const int SchemaLength = 32 << 20;

    /// <summary>
    /// JSON values in one schema document, each of which takes about 100 bytes. The largest real ones have 30,000.
    /// </summary>
    public const int SchemaValues = 1_000_000;

    /// <summary>Levels of JSON nesting in a schema, and schemas applied inside one another to one value.</summary>
    public const int SchemaDepth = 10_000;

    /// <summary>Steps for combining subschemas, each about one property or alternative copied.</summary>
    public const long BaseSteps = 6_000_000;

    /// <summary>
    /// Further steps for each JSON value of the schema, so that a large schema has as much room to combine as a small
    /// one.
    /// </summary>
    public const long StepsPerValue = 10;

    /// <summary>
    /// Alternatives that one value may have. A matcher runs them side by side, so each slows its masks.
    /// </summary>
    public const int Alternatives = 4096;

    /// <summary>Groups inside one another in a pattern.</summary>
    public const int PatternDepth = 100;

    /// <summary>Positions of a pattern once its counted repeats are written out.</summary>
    public const int PatternPositions = 200_000;

    /// <summary>
    /// Ends of ranges in all the character classes of one pattern. A large Unicode property has 1,500.
    /// </summary>
    public const int PatternSetBounds = 1_000_000;

    /// <summary>Steps for building one automaton, each about one transition.</summary>
    public const long AutomatonSteps = 12_000_000;

    /// <summary>How many automaton steps cost as much as one step of <see cref="BaseSteps"/>.</summary>
    public const int AutomatonStepsPerStep = 4;

    /// <summary>Bytes of automata that the process keeps for later schemas.</summary>
    public const long PatternCacheBytes = 32 << 20;

    /// <summary>Bytes of masks that a vocabulary keeps for the states of patterns.</summary>
    public const long MaskCacheBytes = 24 << 20;

    /// <summary>Digits of a number in a schema, and the size of its exponent.</summary>
    public const int NumberDigits = 1000;

    /// <summary>
    /// Digits of the least common multiple of a number's divisors, which must fit 128 bits with room to spare.
    /// </summary>
    public const int DivisorDigits = 30;

    /// <summary>
    /// Demands of the form "some item or key is like this" on one array or object. Any subset of them may be met
    /// by one value, so the cost doubles with each.
    /// </summary>
    public const int Demands = 8;

    /// <summary>Steps of all the compilations that lenient mode tries, dropping one more keyword each time.</summary>
    public const long LenientSteps = 3 * BaseSteps;

    /// <summary>Bytes of one token. Real ones have at most a few hundred, and masks recurse once for each.</summary>
    public const int TokenBytes = 1024;

    /// <summary>
    /// Moves that one ending may try beyond those that it takes, in about a second. A new unique item takes one or two.
    /// Each new key is sought from the start, so this is enough to invent some two thousand of those.
    /// </summary>
    public const int ExtraMoves = 2_000_000;

    /// <summary>Bytes of the longest ending that is ever spelt out.</summary>
    public const int EndingBytes = 64 << 20;
}
