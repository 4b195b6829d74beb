using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Formwork.ModelStore;
using LLama;
using LLama.Exceptions;
using LLama.Native;

namespace Formwork.Llama.Media;

/// <summary>
/// llama.cpp's multimodal library, which turns a picture or a sound into chunks, and a chunk into what the model reads
/// in place of tokens. Any thread may split. Only the scheduler's thread encodes and decodes.
/// </summary>
internal sealed unsafe class Projector : IDisposable
{
    /// <summary>The library aborts on a sound with next to no samples, so a shorter one is padded with silence.</summary>
    private const int LeastSamples = 1600;

    private readonly SafeMtmdModelHandle _handle;
    private readonly Lock _gate = new();
    private readonly int _width;

    // LLamaSharp has these only as parts of one call, which encodes a chunk again each time.
    private readonly delegate* unmanaged[Cdecl]<nint, nint, int> _encode;
    private readonly delegate* unmanaged[Cdecl]<nint, float*> _output;

    private Projector(SafeMtmdModelHandle handle, SafeLlamaModelHandle weights)
    {
        _handle = handle;
        _encode = (delegate* unmanaged[Cdecl]<nint, nint, int>)Export("mtmd", "mtmd_encode_chunk");
        _output = (delegate* unmanaged[Cdecl]<nint, float*>)Export("mtmd", "mtmd_get_output_embd");
        var width = (delegate* unmanaged[Cdecl]<nint, int>)Export("llama", "llama_model_n_embd_inp");
        _width = width(weights.DangerousGetHandle());
        Senses = new(handle.SupportVision(), handle.SupportAudio() ? handle.GetAudioSampleRate() : null);
        _ = handle.Tokenize("", addSpecial: false, parseSpecial: true, [], out SafeMtmdInputChunks? empty);
        using (empty)
        {
            StrayTokens = (int)(empty?.CountTokens() ?? 0);
        }
    }

    /// <summary>
    /// How many tokens at the end of every split are no part of it. LLamaSharp hands over a text with its closing zero.
    /// </summary>
    public int StrayTokens { get; }

    public Senses Senses { get; }

    /// <summary>How many chunks it has encoded.</summary>
    public int Encodings { get; private set; }

    /// <exception cref="ModelException">The file is missing or broken, or belongs to another model.</exception>
    public static Projector Open(string path, SafeLlamaModelHandle weights, ModelOptions options)
    {
        string remedy =
            $"Give {Setting.Projector} the mmproj file that was published with the model, or '{Projectors.None}'.";
        if (GgufHeader.TryRead(path)?.Architecture != "clip")
        {
            throw new ModelException(
                $"{(File.Exists(path) ? $"{path} is no projector" : $"There is no file {path}")}. {remedy}"
            );
        }

        // Any call loads the library, whose log would otherwise go to the console.
        var parameters = MtmdContextParams.Default();
        var setLog = (delegate* unmanaged[Cdecl]<
            delegate* unmanaged[Cdecl]<LLamaLogLevel, nint, nint, void>,
            nint,
            void>)Export("mtmd", "mtmd_helper_log_set");
        setLog(&Log, 0);
        parameters.UseGpu = options.GpuLayers != 0;
        parameters.NThreads = options.Threads ?? LlamaTokenModel.DefaultThreads;
        parameters.PrintTimings = parameters.Warmup = false;
        try
        {
            _ = NativeRuntime.TakeError();
            return new Projector(SafeMtmdModelHandle.LoadFromFile(path, Borrow(weights), parameters), weights);
        }
        catch (LoadWeightsFailedException failure)
        {
            throw new ModelException(
                $"The projector {path} is damaged, or belongs to another model ({NativeRuntime.TakeError()}). {remedy}",
                failure
            );
        }
    }

    /// <summary>The chunks of a picture or a sound, with the text that frames them.</summary>
    /// <exception cref="RequestException">The projector does not take it.</exception>
    public SafeMtmdInputChunks Split(MediaPart part)
    {
        using SafeMtmdEmbed? bitmap = part switch
        {
            PicturePart picture when Senses.Sees => SafeMtmdEmbed.FromRgbBytes(
                (uint)picture.Width,
                (uint)picture.Height,
                picture.Data.Span
            ),
            SoundPart sound when Senses.SampleRate is not null => SafeMtmdEmbed.FromAudioSamples(
                Padded(MemoryMarshal.Cast<byte, float>(sound.Data.Span))
            ),
            _ => throw new RequestException(
                RequestField.Messages,
                $"The model's projector does not take {part.MimeType}. Leave it out, or use a model that does."
            ),
        };

        // The scheduler frees the projector and the weights when it stops.
        lock (_gate)
        {
            _ = NativeRuntime.TakeError();
            return
                bitmap is not null
                && _handle.Tokenize(
                    NativeApi.MtmdDefaultMarker()!,
                    addSpecial: false,
                    parseSpecial: true,
                    [bitmap],
                    out SafeMtmdInputChunks? chunks
                ) == 0
                ? chunks!
                : throw new RequestException(
                    RequestField.Messages,
                    $"The projector cannot take a picture or sound of this shape ({NativeRuntime.TakeError()}). Crop or resize it."
                );
        }
    }

    /// <exception cref="ModelException">The chunk could not be computed.</exception>
    public float[] Encode(MediaChunk chunk)
    {
        Encodings++;
        float[] embeddings =
            _encode(_handle.DangerousGetHandle(), chunk.Pointer) == 0
                ? new ReadOnlySpan<float>(_output(_handle.DangerousGetHandle()), chunk.Length * _width).ToArray()
                : throw new ModelException(
                    $"llama.cpp could not run the projector ({NativeRuntime.TakeError()}). If memory is short, send a smaller picture."
                );
        GC.KeepAlive(chunk);
        return embeddings;
    }

    /// <summary>Adds a chunk to the end of a sequence.</summary>
    public DecodeResult Decode(MediaChunk chunk, SafeLLamaContextHandle context, int sequence, int position)
    {
        fixed (float* embeddings = chunk.Embeddings ??= Encode(chunk))
        {
            // A picture whose tokens all see each other aborts the process, unless it is cut to the micro-batch.
            int result = _handle.DecodeImageChunk(
                chunk.Pointer,
                context,
                (nint)embeddings,
                ref position,
                sequence,
                (int)context.UBatchSize
            );
            GC.KeepAlive(chunk);
            return (DecodeResult)result;
        }
    }

    /// <summary>The memory that a picture or a sound takes once it is split and encoded, roughly.</summary>
    public long BytesOf(MediaPart part, int tokens) =>
        sizeof(float) * (Math.Max(part.Data.Length, tokens * 3072L) + ((long)tokens * _width));

    public void Dispose()
    {
        lock (_gate)
        {
            _handle.Dispose();
        }
    }

    private static ReadOnlySpan<float> Padded(ReadOnlySpan<float> samples) =>
        samples.Length >= LeastSamples ? samples : (float[])[.. samples, .. new float[LeastSamples - samples.Length]];

    private static nint Export(string library, string name) =>
        NativeRuntime.FindLibrary(library) is not 0 and var found
            ? NativeLibrary.GetExport(found, name)
            : throw new ModelException(
                $"Formwork cannot find llama.cpp's library '{library}' on this system. Set {Setting.Projector} to '{Projectors.None}'."
            );

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Log(LLamaLogLevel level, nint message, nint data) =>
        NativeRuntime.Note(level, Marshal.PtrToStringUTF8(message));

    /// <summary>LLamaSharp loads a projector only for weights in this wrapper, which owns nothing until it is disposed of.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    private static extern LLamaWeights Borrow(SafeLlamaModelHandle weights);
}
