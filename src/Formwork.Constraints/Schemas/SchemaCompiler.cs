using System.Runtime.ExceptionServices;
using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

/// <param name="Root">The node of the whole answer.</param>
/// <param name="ShapeCount">One more than the greatest <see cref="Shape.Id"/>.</param>
/// <param name="Skipped">What lenient mode dropped.</param>
/// <param name="Ignored">What has no effect.</param>
internal sealed record CompiledSchema(Node Root, int ShapeCount, List<SchemaWarning> Skipped, WarningLog Ignored)
{
    public IReadOnlyList<SchemaWarning> Warnings() => [.. Skipped, .. Ignored.Write()];
}

/// <summary>Takes a schema from its text to a solved graph, or to a refusal.</summary>
internal static class SchemaCompiler
{
    /// <summary>
    /// Enough for <see cref="Limits.SchemaDepth"/> subschemas inside one another. Only the part that is used takes
    /// memory.
    /// </summary>
    private const int DeepStackBytes = 256 << 20;

    public static CompiledSchema Compile(string json, GrammarOptions options)
    {
        var source = new JsonSource(json, uri: null);
        try
        {
            return CompileSkipping(source, options);
        }
        catch (InsufficientExecutionStackException)
        {
            // Whether a schema compiles must not depend on the caller's stack.
            return OnDeepStack(() => CompileSkipping(source, options));
        }
    }

    private static CompiledSchema CompileSkipping(JsonSource source, GrammarOptions options)
    {
        HashSet<JsonPlace> skipped = [];
        List<SchemaWarning> warnings = [];
        for (long steps = 0; ;)
        {
            var reader = new SchemaReader(source, options, skipped);
            try
            {
                var (root, shapeCount) = Solve(reader);
                return new(root, shapeCount, warnings, reader.Warnings);
            }
            catch (SchemaException fault)
                when (options.Lenient
                    && fault.Skippable is { } place
                    && (steps += reader.Algebra.Steps + source.ValueCount) < Limits.LenientSteps
                    && skipped.Add(place)
                )
            {
                warnings.Add(new(fault.Pointer, $"this is not enforced: {fault.Reason}"));
            }
        }
    }

    private static (Node Root, int ShapeCount) Solve(SchemaReader reader)
    {
        try
        {
            Node root = reader.ReadRoot();
            var (vertices, shapeCount) = Solver.Solve(root, reader.Algebra);
            Contradictions.Warn(vertices, reader.Warnings);
            return root.IsSatisfiable ? (root, shapeCount) : throw Contradictions.Explain(root, reader.Algebra);
        }
        catch (UnenforceableException exception)
        {
            reader.Algebra.Record(exception.Steps);
            throw reader.Algebra.Blame.Fault(exception.Message);
        }
    }

    private static CompiledSchema OnDeepStack(Func<CompiledSchema> compile)
    {
        CompiledSchema? result = null;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Run, DeepStackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result!;

        void Run()
        {
            try
            {
                result = compile();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(
                    exception is InsufficientExecutionStackException
                        ? new SchemaException("", "its subschemas are nested too deeply. Flatten them.")
                        : exception
                );
            }
        }
    }
}
