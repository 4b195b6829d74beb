using Formwork.ModelStore;

namespace Formwork.Tests.ModelStore;

public sealed class FindingTests : StoreFixture
{
    [Fact]
    public async Task NoName_TakesTheFirstFolderThatHasAModel()
    {
        string later = Put(Second, "a.gguf");
        Put(First, "mmproj-F16.gguf");
        Put(First, "half-00001-of-00002.gguf");
        Assert.Equal(later, await Finder.FindAsync(null, Cancellation));

        string earlier = Put(First, "owner/repository/Z.GGUF");
        Assert.Equal(earlier, await Finder.FindAsync(null, Cancellation));
        Assert.Empty(Mock.Hub.Requests);
    }

    [Fact]
    public async Task NoNameAndSeveralModels_PrefersTheDefault()
    {
        Put(First, "a.gguf");
        string preferred = Put(First, "Qwen3-4B-Q4_K_M.gguf");

        Assert.Equal(preferred, await Finder.FindAsync(null, Cancellation));
    }

    [Fact]
    public async Task NoModelAnywhere_DownloadsTheDefaultOnce()
    {
        byte[] model = Mock.Add("Qwen/Qwen3-4B-GGUF", "Qwen3-4B-Q4_K_M.gguf");

        string path = await Finder.FindAsync(null, Cancellation);
        Assert.Equal(model, File.ReadAllBytes(path));
        Assert.StartsWith(First, path);

        Mock.Hub.Requests.Clear();
        Assert.Equal(path, await Finder.FindAsync(null, Cancellation));
        Assert.Empty(Mock.Hub.Requests);
    }

    [Theory]
    [InlineData("qwen3-8b")]
    [InlineData("Qwen3-8B-Q4_K_M")]
    [InlineData("qwen3-8b-q4_k_m.gguf")]
    [InlineData("copied/Qwen3-8B-Q4_K_M.gguf")]
    public async Task FileCopiedByHand_IsFoundByEachOfItsNames(string name)
    {
        string path = Put(Second, "copied/Qwen3-8B-Q4_K_M.gguf");

        Assert.Equal(path, await Finder.FindAsync(name, Cancellation));
    }

    [Fact]
    public async Task TwoModelsOfOneName_MustBeToldApart()
    {
        Put(First, "one/repository/model.gguf");
        string second = Put(First, "two/repository/model.gguf");

        var error = await Assert.ThrowsAsync<ModelStoreException>(() => Finder.FindAsync("model", Cancellation));
        Assert.Contains("one/repository/model.gguf, two/repository/model.gguf", error.Message);
        Assert.Equal(second, await Finder.FindAsync("two/repository/model.gguf", Cancellation));
    }

    [Theory]
    [InlineData("typo.gguf", "There is no model file")]
    [InlineData("models/typo.gguf", "There is no model file")]
    [InlineData("./models/deep/typo.gguf", "There is no model file")]
    [InlineData("typo", "No model is called 'typo'. Name one of mine, qwen3-0.6b")]
    [InlineData("", "No model is called ''")]
    [InlineData(".", "is a folder")]
    public async Task WrongName_NeverReachesTheHubOrTakesAnotherModel(string name, string expected)
    {
        Put(First, "mine.gguf");

        var error = await Assert.ThrowsAsync<ModelStoreException>(() => Finder.FindAsync(name, Cancellation));
        Assert.Contains(expected, error.Message);
        Assert.Empty(Mock.Hub.Requests);
    }

    [Fact]
    public void Links_AreMeasuredByTheirTargetOrLeftOut()
    {
        Prerequisites.Require(!OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        string blob = Put(First, "blob", new byte[1234]);
        File.CreateSymbolicLink(Path.Combine(First, "linked.gguf"), blob);
        File.CreateSymbolicLink(Path.Combine(First, "dangling.gguf"), blob + "-gone");

        Assert.Equal([("linked", 1234L)], Finder.List().Select(model => (model.Name, model.Bytes)));
    }
}
