namespace Formwork.Sample;

/// <summary>A model with no weights, which fills any schema with random valid values.</summary>
internal static class SampleModel
{
    public const string Name = "sample";

    public static IGenerator Open(ModelOptions? options = null) => throw new NotImplementedException();
}
