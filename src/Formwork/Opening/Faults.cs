using System.Text.RegularExpressions;
using Formwork.Constraints;
using Formwork.ModelStore;
using Formwork.Text;

namespace Formwork.Library.Opening;

/// <summary>
/// Turns the internal exceptions into the public one, with the command line's flags named as the library's options.
/// </summary>
internal static partial class Faults
{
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

    public static string Reword(string message) =>
        Flag()
            .Replace(message, flag =>
                OptionFor(flag.Value) is { } option ? $"{nameof(FormworkOptions)}.{option}" : flag.Value
            );

    private static string? OptionFor(string flag) =>
        flag switch
        {
            "--context-size" => nameof(FormworkOptions.ContextSize),
            "--chat-format" => nameof(FormworkOptions.ChatFormat),
            "--gpu-layers" => nameof(FormworkOptions.GpuLayers),
            "--parallel" => nameof(FormworkOptions.Parallel),
            "--queue-limit" => nameof(FormworkOptions.QueueLimit),
            "--remote-timeout" => nameof(FormworkOptions.RemoteTimeout),
            "--index" => nameof(FormworkOptions.SearchIndex),
            "--searxng" => nameof(FormworkOptions.SearxngUrl),
            _ => null,
        };

    // A quoted command is matched whole, and so keeps its flags.
    [GeneratedRegex("'formwork [^']*'|--[a-z]+(-[a-z]+)*")]
    private static partial Regex Flag();
}
