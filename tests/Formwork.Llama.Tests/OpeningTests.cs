using System.Text;
using static Formwork.Tests.Asking;

namespace Formwork.Llama.Tests;

public sealed class OpeningTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("formwork-").FullName;

    private string ModelPath => Path.Combine(_folder, "modèle 1.gguf");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public async Task NoFile_IsNamed()
    {
        Assert.Contains("does not exist", await FaultAsync(ModelPath), StringComparison.Ordinal);
        Assert.Contains("is a folder", await FaultAsync(_folder), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer")]
    [InlineData("<!doctype html>", "web page")]
    [InlineData("PK\u0003\u0004", "not a GGUF")]
    [InlineData("GGUF and then nothing that makes any sense", "damaged")]
    public async Task FileThatIsNoModel_IsToldForWhatItIs(string content, string expected)
    {
        await File.WriteAllTextAsync(ModelPath, content, Cancellation);

        Assert.Contains(expected, await FaultAsync(ModelPath), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.00001)]
    [InlineData(0.3)]
    [InlineData(0.9)]
    [InlineData(0.999)]
    public async Task TruncatedModel_IsRefused(double share)
    {
        byte[] whole = await File.ReadAllBytesAsync(TestModels.PathOf(TestModels.Phi), Cancellation);
        await File.WriteAllBytesAsync(ModelPath, whole[..(int)(whole.Length * share)], Cancellation);

        Assert.Contains("cut short", await FaultAsync(ModelPath), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{% endfor %}", "{% endfxr %}")]
    [InlineData("message['content']", "message['role'][0]")]
    [InlineData("chat_template", "chat_xxxxxxxx")]
    public async Task BrokenOrMissingTemplate_IsRefusedUntilAFormatIsNamed(string original, string replacement)
    {
        string content = Encoding.Latin1.GetString(
            await File.ReadAllBytesAsync(TestModels.PathOf(TestModels.Phi), Cancellation)
        );
        await File.WriteAllBytesAsync(
            ModelPath,
            Encoding.Latin1.GetBytes(content.Replace(original, replacement, StringComparison.Ordinal)),
            Cancellation
        );

        Assert.Contains($"{Setting.ChatFormat}", await FaultAsync(ModelPath), StringComparison.Ordinal);
        await using IGenerator generator = await LlamaModel.OpenAsync(
            ModelPath,
            TestModels.Options with
            {
                ChatFormat = "Phi3",
            },
            Cancellation
        );
        Assert.Equal(8, await generator.CountTokensAsync(Request("Name a river."), Cancellation));
    }

    [Fact]
    public async Task OptionThatTheModelCannotHonour_IsRefused()
    {
        string path = TestModels.PathOf(TestModels.Phi);

        Assert.Contains(
            "no chat format 'alpaca'",
            await FaultAsync(path, new() { ChatFormat = "alpaca" }),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "no token <|eot_id|>",
            await FaultAsync(path, new() { ChatFormat = "llama3" }),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "at most 32768",
            await FaultAsync(path, new() { ContextSize = 40_000 }),
            StringComparison.Ordinal
        );
        Assert.Contains("threads", await FaultAsync(path, new() { Threads = 0 }), StringComparison.Ordinal);
    }

    [Fact]
    public async Task ModelThatDeclaresALongContext_GetsAShorterOneByDefault()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(
            TestModels.PathOf(TestModels.Phi),
            TestModels.Options,
            Cancellation
        );

        Assert.Equal(("hollow-phi3", 16_384), (generator.Model.Name, generator.Model.ContextSize));
    }

    private static async Task<string> FaultAsync(string path, ModelOptions? options = null) =>
        (
            await Assert.ThrowsAsync<ModelException>(() =>
                LlamaModel.OpenAsync(path, options ?? TestModels.Options, Cancellation)
            )
        ).Message;
}
