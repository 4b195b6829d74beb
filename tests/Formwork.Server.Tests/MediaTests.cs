using Formwork.Sample;

namespace Formwork.Server.Tests;

public sealed class MediaTests : ServerTest
{
    private const string Inline = "{inlineData: {mimeType: 'image/png', data: 'PNG'}}";

    private static readonly byte[] Invoice = File.ReadAllBytes(
        Path.Combine(Prerequisites.RepositoryRoot, "tests/Formwork.Documents.Tests/Samples/invoice.png")
    );

    private readonly Onlooker _model = new(SampleModel.Open());

    [Theory]
    [InlineData(
        Caller.Generate,
        "{contents: {parts: [{text: 'a'}, "
            + Inline
            + ", {text: 'b'}]}, generationConfig: {mediaResolution: 'MEDIA_RESOLUTION_LOW'}}"
    )]
    [InlineData(
        Caller.Generate,
        "{contents: {parts: [{text: 'a'}, {fileData: {fileUri: 'URI'}, mediaResolution: {level: 'MEDIA_RESOLUTION_LOW'}}, {text: 'b'}]}}"
    )]
    [InlineData(
        Caller.InteractionsPath,
        "{model: 'sample', input: [{type: 'text', text: 'a'}, {type: 'image', mime_type: 'image/png', data: 'PNG', resolution: 'low'}, {type: 'text', text: 'b'}]}"
    )]
    [InlineData(
        Caller.Chat,
        "{model: 'sample', messages: [{role: 'user', content: ['a', {type: 'image_url', image_url: {url: 'data:image/png;base64,PNG', detail: 'low'}}, 'b']}]}"
    )]
    [InlineData(
        "/v1/responses",
        "{model: 'sample', input: [{role: 'user', content: ['a', {type: 'input_image', image_url: 'data:image/png;base64,PNG', detail: 'low'}, 'b']}]}"
    )]
    [InlineData(
        "/v1/messages",
        "{model: 'sample', max_tokens: 9, messages: [{role: 'user', content: [{type: 'text', text: 'a'}, {type: 'image', source: {type: 'base64', media_type: 'image/png', data: 'PNG'}}, {type: 'text', text: 'b'}]}]}"
    )]
    public async Task EachRoute_ShowsAPictureInItsPlace(string path, string body)
    {
        byte[] file = Ffmpeg.Make("-i input -s 1040x340", "png", Invoice);
        Caller caller = await StartAsync(_model);
        string uri = (await caller.UploadAsync(file, "image/png")).Ok()["file.uri"]!;

        (await caller.PostAsync(path, body.Replace("URI", uri).Replace("PNG", Convert.ToBase64String(file)))).Ok();

        Assert.Equal("a picture b", _model.Order);
        PicturePart picture = _model.Parts.OfType<PicturePart>().Single();
        Assert.Equal(path != "/v1/messages", picture.Width * picture.Height <= 512 * 512);
    }

    [Fact]
    public async Task Film_HonoursItsMetadata()
    {
        string film = Convert.ToBase64String(Ffmpeg.Make("-f lavfi -i testsrc=s=64x48:d=4 -c:v mpeg4", "mp4"));
        Caller caller = await StartAsync(_model);
        Task<Reply> AskAsync(string metadata) =>
            caller.PostAsync(
                Caller.Generate,
                Caller.Asking($"{{inlineData: {{mimeType: 'video/mp4', data: '{film}'}}, videoMetadata: {metadata}}}")
            );

        (await AskAsync("{startOffset: '1s', endOffset: '2s', fps: 2}")).Ok();

        Assert.Equal("Frame at 00:01: picture Frame at 00:01.5: picture", _model.Order);
        Assert.Contains("endOffset", (await AskAsync("{startOffset: '2s', endOffset: '1s'}")).Error(400));
    }

    [Fact]
    public async Task DamagedPicture_IsABadRequest()
    {
        Caller caller = await StartAsync(_model);
        string part = Inline.Replace("PNG", Convert.ToBase64String(Invoice[..1500]));

        Assert.Contains("damaged", (await caller.PostAsync(Caller.Generate, Caller.Asking(part))).Error(400));
    }

    /// <summary>The sample model, as if it saw.</summary>
    private sealed class Onlooker(IGenerator inner) : IGenerator
    {
        public ModelInfo Model => inner.Model with { Senses = new(true, 16_000), Media = MediaKinds.Image };

        public MessagePart[] Parts { get; private set; } = [];

        public string Order => string.Join(' ', Parts.Select(part => (part as TextPart)?.Text ?? "picture"));

        public IAsyncEnumerable<GenerationEvent> GenerateAsync(
            GenerationRequest request,
            CancellationToken cancellationToken = default
        )
        {
            Parts = [.. request.Messages.SelectMany(message => message.Parts)];
            return inner.GenerateAsync(request with { Messages = [new(Role.User, "Hello.")] }, cancellationToken);
        }

        public ValueTask<int> CountTokensAsync(
            GenerationRequest request,
            CancellationToken cancellationToken = default
        ) => new(1);

        public ValueTask DisposeAsync() => inner.DisposeAsync();
    }
}
