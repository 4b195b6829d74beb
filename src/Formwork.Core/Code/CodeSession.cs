namespace Formwork.Code;

/// <summary>The Python of one turn, which keeps its variables. It holds a process from its first run on.</summary>
internal sealed class CodeSession(Sandbox sandbox, string scope, IReadOnlyList<CodeFile> files) : IDisposable
{
    private SandboxProcess? _process;

    /// <summary>Code that fails, or goes past a limit, is a result and not an exception.</summary>
    /// <exception cref="ModelException">The sandbox does not start.</exception>
    public async Task<CodeResultPart> RunAsync(CodePart code, CancellationToken cancellationToken)
    {
        bool isNew = _process is null;
        _process ??= await sandbox.BorrowAsync(scope, cancellationToken).ConfigureAwait(false);
        CodeResultPart result = await _process
            .RunAsync(code, isNew ? files : [], cancellationToken)
            .ConfigureAwait(false);
        if (!_process.IsSound)
        {
            Dispose();
            sandbox.Prepare(scope);
        }

        return result;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _process, null) is { } process)
        {
            sandbox.Return(process);
        }
    }
}
