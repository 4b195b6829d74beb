using System.Text;
using System.Text.Json;
using Formwork.Constraints;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Functions;

/// <summary>A function that the model may call, with its parameters compiled.</summary>
/// <param name="Declaration">What the model is shown.</param>
/// <param name="Arguments">A format that allows only objects, or null for a function that takes nothing.</param>
/// <param name="ShortestArguments">The bytes of the shortest valid arguments.</param>
/// <param name="Warnings">What in its schema was ignored.</param>
internal sealed record Callable(
    FunctionDeclaration Declaration,
    JsonFormat? Arguments,
    int ShortestArguments,
    IReadOnlyList<RequestWarning> Warnings
)
{
    private const string OtherStarts = "[\"-0123456789tfn";

    public string Name => Declaration.Name;

    /// <summary>The functions that a request lets the model call.</summary>
    /// <exception cref="FunctionSchemaException">The parameters of one cannot be enforced.</exception>
    /// <exception cref="RequestException">The parameters of one are not an object.</exception>
    public static Callable[] AllowedBy(GenerationRequest request)
    {
        HashSet<string> allowed = [.. request.Calling.AllowedNames];
        return request.Calling.Mode == CallingMode.None
            ? []
            :
            [
                .. request
                    .Functions.Index()
                    .Where(entry => allowed.Count == 0 || allowed.Contains(entry.Item.Name))
                    .Select(entry => Compile(entry.Item, entry.Index)),
            ];
    }

    private static Callable Compile(FunctionDeclaration function, int index)
    {
        if (function.Parameters is not { } format)
        {
            return new(function, Arguments: null, ShortestArguments: 1, Warnings: []);
        }

        try
        {
            CompiledFormat compiled = AnyModel.Compile(format);
            RequestWarning[] warnings =
            [
                .. compiled.Warnings.Select(warning => new RequestWarning(
                    RequestField.Functions,
                    $"Function '{function.Name}': {warning}"
                )),
            ];
            if (AnyModel.CanStartWith(compiled, '{') && !IsAlwaysObject(compiled))
            {
                format = format with { Schema = AsObject(JsonText.Parse(format.Schema)) };
                compiled = AnyModel.Compile(format);
            }

            return IsAlwaysObject(compiled)
                ? new(
                    function,
                    DeclaresNothing(compiled.Schema!.Root) ? null : format,
                    AnyModel.ShortestAnswer(compiled),
                    warnings
                )
                : throw new RequestException(
                    RequestField.Functions,
                    """The parameters must be an object. Give a schema such as {"type": "object", "properties": {...}}."""
                );
        }
        catch (SchemaException fault)
        {
            throw new FunctionSchemaException(index, function.Name, fault);
        }
        catch (RequestException fault)
        {
            throw new RequestException(RequestField.Functions, $"Function '{function.Name}': {fault.Message}");
        }
    }

    private static bool IsAlwaysObject(CompiledFormat format) =>
        !OtherStarts.Any(start => AnyModel.CanStartWith(format, start));

    /// <summary>Narrows a schema that names no type, or allows null too.</summary>
    private static string AsObject(JsonElement schema)
    {
        var text = new StringBuilder("{\"type\":\"object\"");
        foreach (JsonProperty keyword in schema.Members().Where(keyword => keyword.Name is not ("type" or "nullable")))
        {
            text.Append(',').Append(JsonText.Quote(keyword.Name)).Append(':').AppendJson(keyword.Value);
        }

        return text.Append('}').ToString();
    }

    /// <summary>Empty <c>properties</c> are how SDKs declare a function without parameters.</summary>
    private static bool DeclaresNothing(Subschema schema) =>
        schema.Has("properties")
        && schema.Rules.All(keyword =>
            keyword.Name switch
            {
                "properties" => schema.Properties.Count == 0,
                "required" => !schema.Required.Any(),
                "additionalProperties" => schema.AdditionalProperties?.IsFalse == true,
                _ => keyword.Name == "type",
            }
        );
}
