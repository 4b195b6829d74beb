namespace Formwork.Choosing;

/// <summary>A correction may settle what a model is unsure of. It never overturns what the model is sure of.</summary>
internal static class Certainty
{
    /// <summary>A model is sure of a value that it would write with at least this probability.</summary>
    public const float Sure = 0.8f;

    /// <summary>In nats: how much likelier that makes it than its one rival.</summary>
    public static float Lead => MathF.Log(Sure / (1 - Sure));
}
