namespace Formwork.Constraints.Tests;

/// <summary>MaskBench and its vocabulary, read once. Without them a test is skipped.</summary>
internal static class MaskBench
{
    private static readonly Lazy<MaskBenchCase[]> LazyCases = new(() =>
        [.. MaskBenchData.ReadCases(Folder, _ => true)]
    );
    private static readonly Lazy<byte[][]> LazyTokens = new(() => MaskBenchData.ReadTokens(Folder));
    private static readonly Lazy<TestVocabulary> LazyLlama = new(() => NewLlama(cacheBytes: null));

    public static MaskBenchCase[] Cases => LazyCases.Value;

    public static TestVocabulary Llama => LazyLlama.Value;

    private static string Folder => Prerequisites.Shared(MaskBenchData.Folder);

    public static TestVocabulary NewLlama(long? cacheBytes) =>
        new("Llama 3.1", LazyTokens.Value, MaskBenchData.EndToken, cacheBytes);

    public static MaskBenchInstance[] InstancesOf(Trial trial) =>
        Array.Find(Cases, source => source.Id == trial.Source)!.Instances;

    public static byte[] TextOf(MaskBenchInstance instance) =>
        [.. instance.Tokens.SelectMany(token => LazyTokens.Value[token])];
}
