using System.Text.Json;
using Formwork.Server.Gemini;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Caches;

/// <summary>Puts the cache that a request names before the request's own turns.</summary>
internal sealed class CachedStart(CacheStore store, Translation translation)
{
    private StoredCache? _cache;
    private CacheContent? _content;

    /// <summary>Loads a cache, if one is named, and declares its tools.</summary>
    public void Open(WireValue name)
    {
        if (name.Text() is { Length: > 0 } text)
        {
            _cache = store.Get(translation.Exchange.Owner, text[(text.LastIndexOf('/') + 1)..]);
            _content = store.Read(_cache);
            translation.Attachments.Count(
                _content.Messages.Sum(turn => turn.Text.Length + turn.Media.Sum(part => (long)part.Data.Length))
            );
            if (
                new WireValue(JsonElement.Parse(_content.Tools, Http.Deep), name.Path).Object() is var tools
                && tools["tools"].IsSet
            )
            {
                new ToolsReader(translation).Read(tools["tools"], tools["toolConfig"].Object());
            }
        }
    }

    public GenerationRequest Apply(GenerationRequest request) =>
        _cache is null || _content is null
            ? request
            : request with
            {
                SystemInstruction = Message.JoinTexts([_content.Instruction, request.SystemInstruction]),
                Messages = [.. _content.Messages, .. request.Messages],
                Kept = new KeptPrompt(_cache.Id, _cache.Expires),
            };
}
