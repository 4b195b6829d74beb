using System.Collections.Concurrent;
using Formwork.ModelStore;

namespace Formwork.Tests.ModelStore;

/// <summary>Two empty model folders and a mock hub, new for each test.</summary>
public abstract class StoreFixture : IDisposable, IDownloadObserver
{
    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("formwork-");

    protected StoreFixture()
    {
        Options = new ModelStoreOptions
        {
            Folders = [First, Second],
            Endpoint = Mock.Hub.Url,
            RetryDelay = TimeSpan.FromMilliseconds(1),
        };
    }

    private protected static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private protected MockHub Mock { get; } = new();

    private protected ModelStoreOptions Options { get; set; }

    private protected ModelFinder Finder => new(Options, this);

    private protected string First => Path.Combine(root.FullName, "first");

    private protected string Second => Path.Combine(root.FullName, "second");

    private protected ConcurrentQueue<string> Notes { get; } = [];

    private protected Action<long> OnProgress { get; set; } = _ => { };

    private protected Action<string> OnNote { get; set; } = _ => { };

    private protected string[] StoredFiles =>
        [.. root.EnumerateFiles("*", SearchOption.AllDirectories).Select(file => file.Name).Order()];

    void IDownloadObserver.Note(string message)
    {
        Notes.Enqueue(message);
        OnNote(message);
    }

    void IDownloadObserver.Progress(long bytes, long totalBytes) => OnProgress(bytes);

    public void Dispose()
    {
        Mock.Dispose();
        root.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    private protected static string Put(string folder, string relativePath, byte[]? bytes = null)
    {
        string path = Path.GetFullPath(relativePath, folder);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes ?? [1, 2, 3]);
        return path;
    }

    private protected async Task<byte[]> PullAsync(string name) =>
        File.ReadAllBytes(await Finder.PullAsync(name, Cancellation));

    private protected async Task<string> RefusalAsync(string name) =>
        (await Assert.ThrowsAsync<ModelStoreException>(() => Finder.PullAsync(name, Cancellation))).Message;
}
