using Formwork.Constraints;
using Formwork.ModelStore;
using Formwork.Text;

namespace Formwork.Library.Opening;

/// <summary>
/// Turns the internal exceptions into the public one, with their settings named as the library's options.
/// </summary>
internal static class Faults
{
    private static readonly Dictionary<Setting, string> Options = new()
    {
        [Setting.ContextSize] = nameof(FormworkOptions.ContextSize),
        [Setting.ChatFormat] = nameof(FormworkOptions.ChatFormat),
        [Setting.ChatTemplate] = nameof(FormworkOptions.ChatTemplate),
        [Setting.Projector] = nameof(FormworkOptions.Projector),
        [Setting.GpuLayers] = nameof(FormworkOptions.GpuLayers),
        [Setting.Parallel] = nameof(FormworkOptions.Parallel),
        [Setting.QueueLimit] = nameof(FormworkOptions.QueueLimit),
        [Setting.RemoteTimeout] = nameof(FormworkOptions.RemoteTimeout),
        [Setting.EmbeddingModel] = nameof(FormworkOptions.EmbeddingModel),
        [Setting.Index] = nameof(FormworkOptions.SearchIndex),
        [Setting.Searxng] = nameof(FormworkOptions.SearxngUrl),
        [Setting.Brave] = nameof(FormworkOptions.BraveApiKey),
    };

    /// <summary>Null for a cancellation, and for whatever else is not Formwork's own.</summary>
    public static FormworkException? Translate(Exception fault) =>
        fault switch
        {
            RequestException or SchemaException or TextException => new(
                FormworkFailure.InvalidRequest,
                Reword(fault.Message),
                fault
            ),
            FunctionSchemaException function => new(FormworkFailure.InvalidRequest, fault.Message, function.Cause),
            ModelException or ModelStoreException => new(FormworkFailure.Model, Reword(fault.Message), fault),
            BusyException => new(FormworkFailure.Busy, Reword(fault.Message), fault),
            SearchException => new(FormworkFailure.Search, Reword(fault.Message), fault),
            _ => null,
        };

    public static FormworkException Invalid(string message) => new(FormworkFailure.InvalidRequest, message);

    public static string Reword(string message) => Setting.Word(message, NameOf);

    /// <summary>Null for a setting that the library does not have.</summary>
    public static string? NameOf(Setting setting) =>
        Options.TryGetValue(setting, out string? option) ? $"{nameof(FormworkOptions)}.{option}" : null;
}
