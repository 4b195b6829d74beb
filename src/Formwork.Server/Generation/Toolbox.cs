using Formwork.Constraints;
using Formwork.Server.Wire;

namespace Formwork.Server.Generation;

/// <summary>Collects the tools of a request, which every edge declares in its own way.</summary>
internal sealed class Toolbox(Translation translation, bool isLenient)
{
    private readonly List<FunctionDeclaration> _functions = [];
    private readonly List<string> _schemaPaths = [];

    public CallingOptions Calling { get; set; } = new();

    public SearchRequest? Search { get; set; }

    public bool ReadsUrls { get; set; }

    public bool RunsCode { get; set; }

    public bool HasFunctions => _functions.Count > 0;

    /// <summary>Reads a mode by any edge's word for it.</summary>
    public static CallingMode Mode(string? word) =>
        word?.ToUpperInvariant() switch
        {
            "ANY" or "REQUIRED" => CallingMode.Any,
            "NONE" => CallingMode.None,
            "VALIDATED" => CallingMode.Validated,
            _ => CallingMode.Auto,
        };

    /// <summary>
    /// Adds a function from the fields that all edges name alike, and refuses any of the declaration's that nobody has
    /// read.
    /// </summary>
    /// <param name="declaration">What has the name and the description.</param>
    /// <param name="parameters">The schema of the arguments.</param>
    /// <param name="dialect">Its dialect.</param>
    /// <param name="result">The schema of the result.</param>
    public void Declare(
        WireObject declaration,
        WireValue parameters,
        SchemaDialect dialect = default,
        WireValue result = default
    )
    {
        (WireValue name, string? description) = (declaration["name"], declaration["description"].Text());
        declaration.RejectUnknown();
        _schemaPaths.Add(parameters.Path);
        _functions.Add(
            new FunctionDeclaration(name.RequiredText())
            {
                Description = description,
                Parameters =
                    parameters.Schema() is { } schema && !parameters.IsEmptyObject
                        ? new JsonFormat(schema) { Dialect = dialect, Lenient = isLenient }
                        : null,
                ResponseSchema = result.Schema(),
            }
        );
    }

    /// <summary>Where a function's parameters stand in the body.</summary>
    public string PathOfSchema(int function) =>
        function < _schemaPaths.Count ? _schemaPaths[function] : translation.PathOf(RequestField.Functions);

    public GenerationRequest Apply(GenerationRequest request) =>
        request with
        {
            Functions = _functions,
            Calling = Calling,
            Search = Search,
            ReadsUrls = ReadsUrls,
            RunsCode = RunsCode,
        };
}
