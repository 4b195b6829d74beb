using Formwork.ModelStore;

namespace Formwork.Tests.ModelStore;

/// <summary>The GGUF files that lie beside chat models, and are none.</summary>
public sealed class CompanionTests : StoreFixture
{
    [Theory]
    [InlineData("acme/tiny", "mtp-tiny-Q4_K_M.gguf")]
    [InlineData("acme/tiny:Q8_0", "mtp-tiny-Q8_0.gguf")]
    [InlineData("acme/tiny", "MTP/tiny-Q4_K_M-MTP.gguf")]
    [InlineData("acme/tiny", "eagle3-tiny-Q4_0.gguf")]
    [InlineData("acme/tiny", "tiny-embedding-Q4_K_M.gguf")]
    [InlineData("acme/tiny:Q8_0", "tiny.mmproj-Q8_0.gguf")]
    public async Task Pull_PassesThemOver(string name, string companion)
    {
        Mock.Add("acme/tiny", companion);

        Assert.Equal(Mock.Add("acme/tiny", "tiny-Q8_0.gguf"), await PullAsync(name));
    }

    [Fact]
    public async Task AModelWithItsDraftHeadWithin_IsAModel()
    {
        Mock.Add("acme/tiny", "mtp-tiny-Q4_K_M.gguf");

        Assert.Equal(Mock.Add("acme/tiny", "tiny-MTP-Q4_K_M.gguf"), await PullAsync("acme/tiny"));
    }

    [Fact]
    public async Task InAFolder_TheyAreKnownByWhatTheySayOfThemselves()
    {
        const string Kind = "general.architecture";
        Put(
            First,
            "a.gguf",
            File.ReadAllBytes(Directory.GetFiles(Prerequisites.Shared("embedding-model"), "*.gguf")[0])
        );
        Put(First, "b.gguf", File.ReadAllBytes(Prerequisites.Shared("hollow-models/media/mmproj-hollow-gemma4.gguf")));
        Put(First, "c.gguf", GgufWriter.Header((Kind, "qwen3"), ("qwen3.pooling_type", 3)));
        Put(First, "d.gguf", GgufWriter.Header((Kind, "qwen35"), ("qwen35.nextn_predict_layers", 1)));
        Put(First, "e.gguf", GgufWriter.Header((Kind, "gemma4-assistant")));
        Put(First, "f.gguf", GgufWriter.Header((Kind, "llama"), ("general.type", "adapter")));
        byte[] hybrid = File.ReadAllBytes(Prerequisites.Shared("hollow-models/memory/hollow-hybrid.gguf"));
        string model = Put(First, "z.gguf", GgufWriter.With(hybrid, ("qwen35.nextn_predict_layers", 1)));

        Assert.Equal(model, Assert.Single(Finder.List()).FullPath);
        Assert.Equal(model, await Finder.FindAsync(null, Cancellation));
    }

    [Fact]
    public async Task AnEmbeddingModelThatIsAskedFor_IsPulledWithANote()
    {
        Mock.Add("acme/small", "small.gguf", GgufWriter.Header(("general.architecture", "bert")));

        await PullAsync("acme/small");

        Assert.Contains(Notes, note => note.Contains("is an embedding model", StringComparison.Ordinal));
        Assert.Empty(Finder.List());
    }

    [Fact]
    public void ADamagedHeader_IsReadOrPassedOver()
    {
        byte[] whole = File.ReadAllBytes(Prerequisites.Shared("hollow-models/media/mmproj-hollow-gemma4.gguf"))[..8000];
        var random = new Random(1);
        int read = 0;
        for (int trial = 0; trial < 500; trial++)
        {
            byte[] damaged = [.. whole];
            damaged[random.Next(1200)] = (byte)random.Next(256);
            read += GgufHeader.TryRead(Put(First, "a.gguf", damaged)) is null ? 0 : 1;
        }

        Assert.InRange(read, 100, 499);
    }
}
