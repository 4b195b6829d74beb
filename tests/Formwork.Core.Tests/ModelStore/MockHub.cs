using System.Collections.Concurrent;
using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Formwork.Tests.ModelStore;

/// <summary>
/// The Hugging Face hub as its client, huggingface_hub 1.29, describes it: model_info with blobs, a resolve route that
/// redirects to another host, relative redirects for a renamed repository, and the X-Error-Code headers.
/// </summary>
internal sealed partial class MockHub : IDisposable
{
    public const string Token = "hf_test";
    public const string Commit = "0123456789abcdef0123456789abcdef01234567";

    private readonly Dictionary<string, Dictionary<string, Blob>> repositories = [];

    public MockHub()
    {
        Hub = new LoopbackServer(request => Break(HubFaults, AnswerHub(request)));
        Storage = new LoopbackServer(request => Break(StorageFaults, AnswerStorage(request)));
    }

    public LoopbackServer Hub { get; }

    /// <summary>The other host, which has the bytes.</summary>
    public LoopbackServer Storage { get; }

    /// <summary>Each changes one reply, in turn.</summary>
    public ConcurrentQueue<Func<Reply, Reply>> HubFaults { get; } = [];

    public ConcurrentQueue<Func<Reply, Reply>> StorageFaults { get; } = [];

    /// <summary>Repositories that anyone may list, and only <see cref="Token"/> download from.</summary>
    public HashSet<string> Gated { get; } = [];

    public Dictionary<string, string> Renamed { get; } = [];

    public byte[] Add(string repository, string path, byte[]? bytes = null, long? claimedSize = null)
    {
        if (bytes is null)
        {
            bytes = new byte[100_000];
            new Random(repositories.Values.Sum(files => files.Count)).NextBytes(bytes);
        }

        repositories.TryAdd(repository, []);
        repositories[repository][path] = new Blob(
            bytes,
            Convert.ToHexStringLower(SHA256.HashData(bytes)),
            claimedSize ?? bytes.Length
        );
        return bytes;
    }

    public void Dispose()
    {
        Hub.Dispose();
        Storage.Dispose();
    }

    private static Reply Break(ConcurrentQueue<Func<Reply, Reply>> faults, Reply reply) =>
        faults.TryDequeue(out var fault) ? fault(reply) : reply;

    [GeneratedRegex(
        @"^/api/models/(?<repository>[^/]+/[^/?]+)(/revision/(?<revision>[^/?]+))?\?blobs=true$|^/(?<repository>[^/]+/[^/]+)/resolve/(?<revision>[^/]+)/(?<path>.+)$"
    )]
    private static partial Regex Route();

    private Reply AnswerHub(Request request)
    {
        GroupCollection route = Route().Match(request.Target).Groups;
        string repository = route["repository"].Value;
        bool signedIn = request["Authorization"] == $"Bearer {Token}";
        if (request["Authorization"] is not null && !signedIn)
        {
            return new Reply(401, "X-Error-Message: Invalid credentials in Authorization header");
        }

        if (Renamed.TryGetValue(repository, out string? newName))
        {
            return new Reply(307, $"Location: {request.Target.Replace(repository, newName, StringComparison.Ordinal)}");
        }

        if (!repositories.TryGetValue(repository, out var files))
        {
            return signedIn
                ? new Reply(404, "X-Error-Code: RepoNotFound")
                : new Reply(401, "X-Error-Message: Invalid username or password.");
        }

        if (route["revision"].Value is not ("" or "main" or "v1" or Commit))
        {
            return new Reply(404, "X-Error-Code: RevisionNotFound");
        }

        if (!route["path"].Success)
        {
            object[] siblings =
            [
                new
                {
                    rfilename = "README.md",
                    blobId = Commit,
                    size = 12,
                },
                .. files.Select(file => new
                {
                    rfilename = file.Key,
                    blobId = Commit,
                    size = file.Value.Size,
                    lfs = new
                    {
                        sha256 = file.Value.Sha256,
                        size = file.Value.Size,
                        pointerSize = 135,
                    },
                }),
            ];
            return new Reply(200, "Content-Type: application/json")
            {
                Body = JsonSerializer.SerializeToUtf8Bytes(
                    new
                    {
                        id = repository,
                        sha = Commit,
                        siblings,
                    }
                ),
            };
        }

        return Gated.Contains(repository) && !signedIn ? new Reply(401, "X-Error-Code: GatedRepo")
            : files.TryGetValue(route["path"].Value, out Blob? blob)
                ? new Reply(302, $"Location: {Storage.Url}/{blob.Sha256}?signature=secret")
            : new Reply(404, "X-Error-Code: EntryNotFound");
    }

    private Reply AnswerStorage(Request request)
    {
        byte[] bytes = repositories
            .Values.SelectMany(files => files.Values)
            .First(blob => request.Target.Contains(blob.Sha256, StringComparison.Ordinal))
            .Bytes;
        if (request["Range"] is not { } range)
        {
            return new Reply(200) { Body = bytes };
        }

        int from = int.Parse(range["bytes=".Length..^1], CultureInfo.InvariantCulture);
        return from >= bytes.Length
            ? new Reply(416)
            : new Reply(206, $"Content-Range: bytes {from}-{bytes.Length - 1}/{bytes.Length}")
            {
                Body = bytes.AsMemory(from),
            };
    }

    private sealed record Blob(byte[] Bytes, string Sha256, long Size);
}
