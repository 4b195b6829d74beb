namespace Formwork.Documents.Media;

/// <summary>What a model is given in place of a file, and what that leaves out or may have wrong.</summary>
internal sealed record Decoded(IReadOnlyList<MessagePart> Parts, params IReadOnlyList<string> Warnings)
{
    public long Bytes => Parts.Sum(part => (part as MediaPart)?.Data.Length ?? 2L * ((TextPart)part).Text.Length);
}
