using System.Globalization;
using System.Text;

namespace Formwork.ModelStore;

/// <summary>What a GGUF file says of itself, read without llama.cpp and without its weights.</summary>
internal sealed class GgufHeader
{
    /// <summary>Longer texts and lists, such as the vocabulary, are passed over. Lists by layer are shorter.</summary>
    private const int MaxKept = 1024;

    /// <summary>Keys, and tensors: a large mixture of experts has some thousands.</summary>
    private const int MaxEntries = 65_536;

    /// <summary>Tokens or merges in a vocabulary: eight times the largest.</summary>
    private const int MaxListedTexts = 4_000_000;

    private const uint TextType = 8;
    private const uint ListType = 9;

    private readonly Dictionary<string, string> _texts = [];
    private readonly Dictionary<string, double[]> _numbers = [];
    private bool _hasFirstLayer;

    private GgufHeader() { }

    public string Architecture => _texts.GetValueOrDefault("general.architecture", "");

    /// <summary>What the file is, with its article, if it is not a model that can write an answer.</summary>
    public string? OtherKind =>
        (_texts.GetValueOrDefault("general.type"), Architecture) switch
        {
            ("mmproj", _) or (_, "clip") => "a projector for pictures or sound",
            ("adapter", _) => "a LoRA adapter",
            ("imatrix", _) => "an importance matrix",
            _ when IsDraftHead => "a draft head, which only speeds up another model",
            _ when IsEmbedder => "an embedding model",
            _ => null,
        };

    /// <summary>What its makers advise, as far as it is in range.</summary>
    public SamplingOptions Sampling =>
        new()
        {
            Temperature = Advised("temp", SamplingOptions.MaxTemperature),
            TopK = Stated("general.sampling.top_k") is [double count] ? (int)Math.Max(0, count) : null,
            TopP = Advised("top_p", 1),
            MinP = Advised("min_p", 1),
        };

    /// <summary>A head that was saved apart from its model has only the layers that come after the model's.</summary>
    private bool IsDraftHead =>
        Architecture is "eagle3" or "dflash"
        || Architecture.EndsWith("assistant", StringComparison.Ordinal)
        || (Number("nextn_predict_layers") > 0 && !_hasFirstLayer && Stated("split.count") is null or [<= 1]);

    private bool IsEmbedder =>
        Number("pooling_type") > 0
        || Number("attention.causal") == 0
        || Architecture is "gemma-embedding" or "llama-embed" or "t5encoder"
        || Architecture.Contains("bert", StringComparison.Ordinal);

    /// <summary>Null for a file that cannot be read as a GGUF. Loading it says why.</summary>
    public static GgufHeader? TryRead(string path)
    {
        try
        {
            // A pipe or a device has no length, and opening one could wait for ever.
            var file = new FileInfo(path);
            if ((file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file).Length == 0)
            {
                return null;
            }

            using var reader = new BinaryReader(new BufferedStream(file.OpenRead(), 1 << 16));
            return reader.ReadBytes(8) is [(byte)'G', (byte)'G', (byte)'U', (byte)'F', 2 or 3, 0, 0, 0]
                ? Read(reader)
                : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>A number of the architecture's, such as <c>block_count</c>. Some differ from layer to layer.</summary>
    public double? Number(string key, int layer = 0) =>
        Stated($"{Architecture}.{key}") is [_, ..] values ? values[Math.Min(layer, values.Length - 1)] : null;

    public bool IsByLayer(string key) => Stated($"{Architecture}.{key}")?.Length > 1;

    private static GgufHeader Read(BinaryReader reader)
    {
        var header = new GgufHeader();
        (long tensors, long keys) = (ReadCount(reader, MaxEntries), ReadCount(reader, MaxEntries));
        for (; keys > 0; keys--)
        {
            header.ReadValue(reader, key: ReadText(reader), reader.ReadUInt32());
        }

        for (; tensors > 0; tensors--)
        {
            header._hasFirstLayer |= ReadText(reader).StartsWith("blk.0.", StringComparison.Ordinal);

            // Its dimensions, its type and its offset.
            reader.BaseStream.Seek((8L * reader.ReadUInt32()) + 12, SeekOrigin.Current);
        }

        return header;
    }

    private static long ReadCount(BinaryReader reader, long most) =>
        reader.ReadInt64() is >= 0 and long count && count <= most ? count : throw new InvalidDataException();

    private static string ReadText(BinaryReader reader)
    {
        int length = (int)ReadCount(reader, int.MaxValue);
        if (length > MaxKept)
        {
            reader.BaseStream.Seek(length, SeekOrigin.Current);
            return "";
        }

        Span<byte> bytes = stackalloc byte[length];
        reader.ReadExactly(bytes);
        return Encoding.UTF8.GetString(bytes);
    }

    private static double ReadNumber(BinaryReader reader, uint type) =>
        type switch
        {
            0 or 7 => reader.ReadByte(),
            1 => reader.ReadSByte(),
            2 => reader.ReadUInt16(),
            3 => reader.ReadInt16(),
            4 => reader.ReadUInt32(),
            5 => reader.ReadInt32(),

            // Through its digits, so that 0.95 is not shown as 0.949999988.
            6 => double.Parse(reader.ReadSingle().ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            10 => reader.ReadUInt64(),
            11 => reader.ReadInt64(),
            12 => reader.ReadDouble(),
            _ => throw new InvalidDataException(),
        };

    private void ReadValue(BinaryReader reader, string key, uint type)
    {
        (type, long count) = type == ListType ? (reader.ReadUInt32(), ReadCount(reader, MaxListedTexts)) : (type, 1L);
        if (type == TextType)
        {
            for (long index = 0; index < count; index++)
            {
                _texts[key] = ReadText(reader);
            }
        }
        else if (count <= MaxKept)
        {
            _numbers[key] = [.. Enumerable.Range(0, (int)count).Select(_ => ReadNumber(reader, type))];
        }
        else
        {
            long start = reader.BaseStream.Position;
            ReadNumber(reader, type);
            reader.BaseStream.Position = start + ((reader.BaseStream.Position - start) * count);
        }
    }

    private double[]? Stated(string key) => _numbers.GetValueOrDefault(key);

    private double? Advised(string name, double most) =>
        Stated($"general.sampling.{name}") is [>= 0 and double value] && value <= most ? value : null;
}
