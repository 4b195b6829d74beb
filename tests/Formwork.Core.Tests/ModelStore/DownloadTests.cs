using System.Security.Cryptography;

namespace Formwork.Tests.ModelStore;

public sealed class DownloadTests : StoreFixture
{
    private const string Repository = "acme/tiny";

    private readonly byte[] model;

    public DownloadTests() => model = Mock.Add(Repository, "tiny.gguf");

    private string PartName => $"{Repository}/tiny.gguf.{Convert.ToHexStringLower(SHA256.HashData(model))[..16]}.part";

    private IEnumerable<string?> Ranges => Mock.Storage.Requests.Select(request => request["Range"]);

    [Fact]
    public async Task Pull_LeavesOnlyTheModelAndReportsProgress()
    {
        var seen = new List<long>();
        OnProgress = seen.Add;

        Assert.Equal(model, await PullAsync(Repository));
        Assert.Equal(["tiny.gguf"], StoredFiles);
        Assert.Equal((0, model.Length), (seen[0], seen[^1]));
        Assert.Contains(Mock.Hub.Requests, request =>
            request.Target == $"/{Repository}/resolve/{MockHub.Commit}/tiny.gguf"
        );
    }

    [Fact]
    public async Task ConnectionCutManyTimes_ResumesEachTime()
    {
        BreakNext(8, reply => reply with { BreakAfter = 10_000 });

        Assert.Equal(model, await PullAsync(Repository));
        Assert.Equal([null, .. Enumerable.Range(1, 8).Select(count => $"bytes={count * 10_000}-")], Ranges);
    }

    [Fact]
    public async Task ConnectionStalls_Resumes()
    {
        Options = Options with { StallTimeout = TimeSpan.FromSeconds(3) };
        BreakNext(1, reply => reply with { BreakAfter = 500, Pause = Reply.Forever });

        Assert.Equal(model, await PullAsync(Repository));
        Assert.Contains(Notes, note => note.Contains("stalled", StringComparison.Ordinal));
        Assert.Equal([null, "bytes=500-"], Ranges);
    }

    [Fact]
    public async Task StorageStaysDown_GivesUpAndTheNextPullResumes()
    {
        BreakNext(1, reply => reply with { BreakAfter = 40_000 });
        BreakNext(5, _ => new Reply(503));

        string message = await RefusalAsync(Repository);
        Assert.Contains("stopped at 40 kB of 100 kB", message);
        Assert.DoesNotContain("secret", message);
        Assert.Empty(Finder.List());

        Assert.Equal(model, await PullAsync(Repository));
        Assert.Equal("bytes=40000-", Ranges.Last());
    }

    [Theory]
    [InlineData(403)]
    [InlineData(429)]
    [InlineData(500)]
    public async Task StorageRefusesOnce_Retries(int status)
    {
        BreakNext(1, _ => new Reply(status));

        Assert.Equal(model, await PullAsync(Repository));
    }

    [Fact]
    public async Task ServerIgnoresTheRange_StartsAgain()
    {
        Put(First, PartName, model[..700]);
        BreakNext(1, _ => new Reply(200) { Body = model });

        Assert.Equal(model, await PullAsync(Repository));
        Assert.Single(Mock.Storage.Requests);
    }

    [Fact]
    public async Task ServerIgnoresRangesAndAlwaysCuts_GivesUp()
    {
        BreakNext(100, _ => new Reply(200) { Body = model, BreakAfter = 700 });

        Assert.Contains("The connection was cut", await RefusalAsync(Repository));
    }

    [Fact]
    public async Task WrongChecksum_KeepsNothing()
    {
        BreakNext(1, reply => reply with { Body = new byte[model.Length] });

        Assert.Contains("does not match the hub's SHA-256", await RefusalAsync(Repository));
        Assert.Empty(StoredFiles);
    }

    [Theory]
    [InlineData(700)]
    [InlineData(100_000)]
    [InlineData(200_000)]
    public async Task DamagedPart_IsFetchedAgain(int length)
    {
        Put(First, PartName, new byte[length]);

        Assert.Equal(model, await PullAsync(Repository));
    }

    [Fact]
    public async Task WholePart_NeedsNoTransfer()
    {
        Put(First, PartName, model);

        Assert.Equal(model, await PullAsync(Repository));
        Assert.Empty(Mock.Storage.Requests);
    }

    [Fact]
    public async Task PartOfAnOlderVersion_IsDropped()
    {
        Put(First, $"{Repository}/tiny.gguf.0000000000000000.part");

        Assert.Equal(model, await PullAsync(Repository));
        Assert.Equal(["tiny.gguf"], StoredFiles);
    }

    [Fact]
    public async Task DamagedModel_IsKeptUntilItsReplacementIsWhole()
    {
        string path = Put(First, $"{Repository}/tiny.gguf", [9]);
        BreakNext(5, _ => new Reply(503));

        await RefusalAsync(Repository);
        Assert.Equal([9], File.ReadAllBytes(path));
        Assert.Equal(model, await PullAsync(Repository));
    }

    [Fact]
    public async Task TwoPullsAtOnce_TransferOnce()
    {
        var secondWaits = new TaskCompletionSource();
        OnNote = note => _ = note.StartsWith("Waiting", StringComparison.Ordinal) && secondWaits.TrySetResult();
        BreakNext(1, reply => reply with { BreakAfter = 500, Pause = secondWaits.Task });

        Assert.All(await Task.WhenAll(PullAsync(Repository), PullAsync(Repository)), bytes =>
            Assert.Equal(model, bytes)
        );
        Assert.Single(Mock.Storage.Requests);
        Assert.Equal(["tiny.gguf"], StoredFiles);
    }

    [Fact]
    public async Task Cancelled_KeepsThePart()
    {
        using var stop = new CancellationTokenSource();
        OnProgress = bytes => stop.CancelAfter(bytes == 500 ? 0 : Timeout.Infinite);
        BreakNext(1, reply => reply with { BreakAfter = 500, Pause = Reply.Forever });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Finder.PullAsync(Repository, stop.Token));
        Assert.Equal(model[..500], File.ReadAllBytes(Path.Combine(First, PartName)));
    }

    [Fact]
    public async Task ModelLargerThanTheDisk_IsRefusedBeforeAnyTransfer()
    {
        Mock.Add("acme/huge", "huge.gguf", claimedSize: 1L << 60);

        Assert.Contains("Free some space", await RefusalAsync("acme/huge"));
        Assert.Empty(Mock.Storage.Requests);
    }

    [Fact]
    public async Task DiskFillsMidway_SaysSoAndDoesNotRetry()
    {
        Prerequisites.Require(OperatingSystem.IsLinux(), "Only Linux has /dev/full.");
        Directory.CreateDirectory(Path.Combine(First, Repository));
        File.CreateSymbolicLink(Path.Combine(First, PartName), "/dev/full");

        Assert.Contains("is full", await RefusalAsync(Repository));
        Assert.Single(Mock.Storage.Requests);
    }

    [Fact]
    public async Task FolderCannotBeMade_NamesTheVariable()
    {
        Put(First, "acme");

        Assert.Contains("Set FORMWORK_MODELS", await RefusalAsync(Repository));
    }

    private void BreakNext(int count, Func<Reply, Reply> fault)
    {
        for (int index = 0; index < count; index++)
        {
            Mock.StorageFaults.Enqueue(fault);
        }
    }
}
