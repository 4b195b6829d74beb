using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Formwork.Server.Files;

namespace Formwork.Server.Wire;

/// <summary>
/// Reads requests' JSON bodies, whatever their Content-Type claims, within a limit for each and one for all together.
/// </summary>
internal sealed class BodyReader(ServerOptions options)
{
    /// <summary>How many bodies of the largest size may be held at once.</summary>
    private const int LargestAtOnce = 4;

    private long _held;

    /// <summary>The body's object, which lasts until the response is sent. An empty body is an empty object.</summary>
    public async Task<WireObject> ReadAsync(HttpContext context)
    {
        ReadOnlyMemory<byte> bytes = await ReadBytesAsync(context);
        if (
            bytes.Span.StartsWith(Encoding.UTF8.Preamble)
            || bytes.Span.ContainsAny((byte)0, (byte)0x1A)
            || !Utf8.IsValid(bytes.Span)
        )
        {
            bytes = Encoding.UTF8.GetBytes(
                MediaTypes.Decode(bytes.ToArray(), "body", context.Request.ContentType, field: null)
            );
        }

        JsonDocument document = LenientJson.Parse(bytes.Span.Trim(" \t\r\n"u8).IsEmpty ? "{}"u8 : bytes.Span);
        context.Response.RegisterForDispose(document);
        return document.RootElement.ValueKind == JsonValueKind.Object
            ? new WireValue(document.RootElement, "").Object()
            : throw ApiException.Invalid("The body must be one JSON object.");
    }

    /// <summary>Counts a file that a request reads into memory among the bodies, until the response is sent.</summary>
    /// <exception cref="ApiException">Too much is held.</exception>
    public void Reserve(HttpContext context, long bytes) => NewLease(context).Take(bytes);

    /// <summary>Reads some of a body. The caller must count it against a limit.</summary>
    public static async ValueTask<int> ReadSomeAsync(HttpContext context, Memory<byte> buffer)
    {
        try
        {
            return await context.Request.Body.ReadAsync(buffer, context.RequestAborted);
        }
        catch (Exception fault) when (fault is InvalidDataException or InvalidOperationException)
        {
            throw ApiException.Invalid("The body is not compressed in the way that its Content-Encoding says.");
        }
    }

    /// <summary>The whole body, within the limits.</summary>
    public async Task<ReadOnlyMemory<byte>> ReadBytesAsync(HttpContext context)
    {
        RequireAllowedSize(context.Request.ContentLength ?? 0);
        Lease lease = NewLease(context);

        // It grows with what arrives, so a declared length alone takes no memory.
        var bytes = new ArrayBufferWriter<byte>((int)Math.Min(context.Request.ContentLength ?? 4096, 1 << 16) + 1);
        while (await ReadSomeAsync(context, bytes.GetMemory()) is > 0 and int count)
        {
            bytes.Advance(count);
            RequireAllowedSize(bytes.WrittenCount);
            lease.Take(count);
        }

        return bytes.WrittenMemory;
    }

    private void RequireAllowedSize(long size)
    {
        if (size > options.MaxRequestBytes)
        {
            throw ApiException.TooLarge("The body", options.MaxRequestBytes);
        }
    }

    private Lease NewLease(HttpContext context)
    {
        var lease = new Lease(this);
        context.Response.RegisterForDispose(lease);
        return lease;
    }

    private void Hold(long bytes)
    {
        if (Interlocked.Add(ref _held, bytes) > (long)LargestAtOnce * options.MaxRequestBytes && bytes > 0)
        {
            throw ApiException.Exhausted(
                "The server holds too many large requests. Try again shortly.",
                TimeSpan.FromSeconds(2)
            );
        }
    }

    private sealed class Lease(BodyReader reader) : IDisposable
    {
        private long _bytes;

        public void Take(long bytes)
        {
            _bytes += bytes;
            reader.Hold(bytes);
        }

        public void Dispose() => reader.Hold(-_bytes);
    }
}
