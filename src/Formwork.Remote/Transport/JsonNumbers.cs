using System.Text.Json;

namespace Formwork.Remote.Transport;

/// <summary>Reads a reply's numbers, any of which may be missing or null.</summary>
internal static class JsonNumbers
{
    public static int? Whole(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetInt32(out int number) ? number : null;

    public static double? Real(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : null;
}
