using System.Text.Json;
using System.Text.Json.Serialization;

namespace Formwork.Remote.Transport;

/// <summary>Reads replies without reflection, which a trimmed app turns off.</summary>
[JsonSerializable(typeof(JsonElement))]
internal sealed partial class ReplyJson : JsonSerializerContext;
