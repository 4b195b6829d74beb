using Formwork.AddOns;

namespace Formwork.Code;

/// <summary>
/// Lends out the processes that run code. It starts none until code is asked for. Any number of threads may share it.
/// </summary>
internal sealed class Sandbox(SandboxLimits limits) : IDisposable
{
    private readonly SemaphoreSlim _turns = new(limits.Processes);

    /// <summary>The one that came back last is at the end. It is also the lock.</summary>
    private readonly List<SandboxProcess> _idle = [];
    private int _lent;
    private bool _isDisposed;

    /// <summary>Why no code can be run, or null if it can.</summary>
    public static string? Missing =>
        AddOn.Sandbox.Find() is null ? $"There is no sandbox. {AddOn.Sandbox.Remedy}" : null;

    public SandboxLimits Limits => limits;

    /// <summary>Starts a process, if there is none to spare, while the model is still writing its code.</summary>
    /// <exception cref="RequestException">The add-on is not there.</exception>
    public void Prepare(string scope)
    {
        lock (_idle)
        {
            if (!_isDisposed && !_idle.Exists(process => process.CanServe(scope)))
            {
                string program = FindProgram();
                if (_idle.Count + _lent < limits.Processes)
                {
                    _idle.Add(new SandboxProcess(program, limits));
                }
            }
        }
    }

    /// <summary>Waits for a process that has run nobody's code but that of the same scope.</summary>
    public async Task<SandboxProcess> BorrowAsync(string scope, CancellationToken cancellationToken)
    {
        await _turns.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return Take(scope);
        }
        catch (RequestException)
        {
            _turns.Release();
            throw;
        }
    }

    public void Return(SandboxProcess process)
    {
        lock (_idle)
        {
            _lent--;
            if (_isDisposed || !process.IsSound)
            {
                process.Dispose();
            }
            else
            {
                process.Renew();
                _idle.Add(process);
            }
        }

        _turns.Release();
    }

    /// <summary>A process that is lent out ends when it comes back.</summary>
    public void Dispose()
    {
        lock (_idle)
        {
            _isDisposed = true;
            _idle.ForEach(process => process.Dispose());
            _idle.Clear();
        }
    }

    private static string FindProgram() =>
        AddOn.Sandbox.Find() ?? throw new RequestException(RequestField.Code, Missing!);

    private SandboxProcess Take(string scope)
    {
        lock (_idle)
        {
            SandboxProcess? process = _idle.Find(idle => idle.CanServe(scope) && idle.IsReady)
                ?? _idle.Find(idle => idle.CanServe(scope));
            if (process is null && _idle.Count + _lent >= limits.Processes)
            {
                _idle[0].Dispose();
                _idle.RemoveAt(0);
            }

            process ??= new SandboxProcess(FindProgram(), limits);
            _idle.Remove(process);
            _lent++;
            process.Scope = scope;
            return process;
        }
    }
}
