namespace Formwork.Constraints;

/// <summary>The order in which an object's keys may come. No key ever comes twice.</summary>
public enum PropertyOrder
{
    /// <summary>Any order.</summary>
    Any,

    /// <summary>
    /// The order of <c>properties</c>, then undeclared keys. An optional key that was passed over cannot come later.
    /// </summary>
    Declared,

    /// <summary>As <see cref="Declared"/>, but an optional key that was passed over may still come later.</summary>
    Relaxed,

    /// <summary>Alphabetical, as the Gemini API orders a <c>responseSchema</c>.</summary>
    Alphabetical,

    /// <summary>
    /// Required keys and then optional ones, each alphabetical, as Vertex orders a <c>responseSchema</c>.
    /// </summary>
    RequiredFirst,
}
