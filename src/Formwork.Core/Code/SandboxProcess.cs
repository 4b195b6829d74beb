using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Formwork.AddOns;
using Formwork.Formats;
using Formwork.Processes;

namespace Formwork.Code;

/// <summary>
/// One <c>formwork-sandbox</c>, which makes a new interpreter for each turn while it waits for that turn. One thread
/// may use it at a time.
/// </summary>
internal sealed class SandboxProcess : IDisposable
{
    /// <summary>A start takes about two seconds of a processor, which may be busy with the model.</summary>
    private static readonly TimeSpan MaxStartTime = TimeSpan.FromMinutes(2);

    private readonly string _program;
    private readonly SandboxLimits _limits;
    private readonly CancellationTokenSource _ending = new();
    private Task<ChildProcess> _ready;

    public SandboxProcess(string program, SandboxLimits limits)
    {
        (_program, _limits) = (program, limits);
        _ready = InBackground(Start);
    }

    /// <summary>Whose code it has run. A flaw in V8 could let that stay behind, so it serves nobody else.</summary>
    public string? Scope { get; set; }

    public bool IsReady => _ready.IsCompletedSuccessfully;

    /// <summary>False once a run has been killed, or has broken the interpreter.</summary>
    public bool IsSound { get; private set; } = true;

    public bool CanServe(string scope) => (Scope ?? scope) == scope;

    /// <summary>Drops all that the last turn left.</summary>
    public void Renew()
    {
        Task<ChildProcess> before = _ready;
        _ready = InBackground(() =>
        {
            ChildProcess child = before.GetAwaiter().GetResult();
            try
            {
                // What a process has once taken it seldom gives back, and the next turn would be charged for it.
                if (Reset(child).MemoryBytes < _limits.ProcessBytes / 2)
                {
                    return child;
                }

                child.Dispose();
            }
            catch (ChildException)
            {
                // Another takes its place.
            }

            return Start();
        });
    }

    /// <param name="code">Python.</param>
    /// <param name="files">Those that the interpreter does not have yet.</param>
    /// <param name="cancellationToken">Kills the run.</param>
    /// <exception cref="ModelException">The add-on does not start.</exception>
    public async Task<CodeResultPart> RunAsync(
        CodePart code,
        IReadOnlyList<CodeFile> files,
        CancellationToken cancellationToken
    )
    {
        IsSound = false;
        ChildProcess child = await WaitUntilReadyAsync(cancellationToken).ConfigureAwait(false);
        (string? outcome, string output) = await InBackground(() => Run(child, code.Code, files, cancellationToken))
            .ConfigureAwait(false);
        IsSound = outcome is "ok" or "error";
        string? stop = outcome switch
        {
            "ok" or "error" => null,
            "time" => FormattableString.Invariant($"it ran for over {_limits.Time.TotalSeconds} seconds"),
            "memory" => $"it needed more memory than the {_limits.HeapBytes / 1_000_000} MB that it may have",
            "output" => $"it printed over {_limits.OutputBytes} bytes",
            _ => "Python itself ended",
        };
        return new CodeResultPart(
            code.Id,
            outcome switch
            {
                "ok" => CodeOutcome.Ok,
                "time" => CodeOutcome.DeadlineExceeded,
                _ => CodeOutcome.Failed,
            },
            stop is null
                ? output
                : $"{output}{(output is "" or [.., '\n'] ? "" : "\n")}The code was stopped, because {stop}. "
                    + "Its variables and the files that it wrote are gone."
        );
    }

    /// <exception cref="ModelException">The add-on does not start.</exception>
    public async Task<ChildProcess> WaitUntilReadyAsync(CancellationToken cancellationToken)
    {
        try
        {
            ChildProcess child = await _ready.WaitAsync(cancellationToken).ConfigureAwait(false);
            if (!child.HasEnded)
            {
                return child;
            }

            // Something killed it while it was idle, which is no fault of this code.
            child.Dispose();
            _ready = InBackground(Start);
            return await _ready.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (ChildException fault)
        {
            throw new ModelException(
                $"The sandbox {_program} does not start, so no code was run. {fault.Message} {AddOn.Sandbox.Remedy}",
                fault
            );
        }
    }

    public void Dispose()
    {
        _ending.Cancel();
        _ready.ContinueWith(
            ready =>
            {
                (ready.IsCompletedSuccessfully ? ready.Result : null)?.Dispose();
                _ending.Dispose();
                return ready.Exception;
            },
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );
    }

    private static Task<T> InBackground<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private ChildProcess Start()
    {
        ProcessStartInfo command = DotnetCommand.Of(_program, []);

        // Keys and passwords stay with the parent, even from code that has broken out.
        foreach (string name in command.Environment.Keys.Where(name => !IsNeededToStart(name)).ToArray())
        {
            command.Environment.Remove(name);
        }

        command.Environment["DOTNET_EnableDiagnostics"] = "0";
        command.Environment["TZ"] = "UTC";
        return Reset(ChildProcess.Start(command));

        static bool IsNeededToStart(string name) =>
            name.ToUpperInvariant() is "SYSTEMROOT" or "DOTNET_ROOT" or "DOTNET_ROLL_FORWARD" or "LD_LIBRARY_PATH";
    }

    private ChildProcess Reset(ChildProcess child)
    {
        try
        {
            child.Ask("new"u8.ToArray(), new ChildLimits(MaxStartTime, _limits.ProcessBytes), _ending.Token);
            return child;
        }
        catch (Exception fault) when (fault is ChildException or OperationCanceledException)
        {
            child.Dispose();
            throw;
        }
    }

    /// <summary>The reply has been within reach of the code, so nothing about it is taken on trust.</summary>
    private (string? Outcome, string Output) Run(
        ChildProcess child,
        string code,
        IReadOnlyList<CodeFile> files,
        CancellationToken cancellationToken
    )
    {
        IEnumerable<string> entries = files.Select(file =>
            $$"""{"name":{{JsonText.Quote(file.Name)}},"text":{{JsonText.Quote(file.Text)}}}"""
        );
        string request =
            $$"""{"code":{{JsonText.Quote(code)}},"files":[{{string.Join(',', entries)}}],"""
            + $$""" "maxOutput":{{_limits.OutputBytes}},"maxMemory":{{_limits.HeapBytes}}}""";
        try
        {
            byte[] reply = child.Ask(
                Encoding.UTF8.GetBytes(request),
                new ChildLimits(_limits.Time, _limits.ProcessBytes),
                cancellationToken
            );

            // An escape is six bytes.
            JsonElement result =
                reply.Length <= (6L * _limits.OutputBytes) + 100
                    ? JsonText.TryParse(Encoding.UTF8.GetString(reply)) ?? default
                    : default;
            return (result.Member("outcome").Text(), result.Member("output").Text() ?? "");
        }
        catch (ChildException fault)
        {
            return (
                fault.Fault == ChildFault.Time ? "time"
                : fault.Fault == ChildFault.Memory ? "memory"
                : null,
                ""
            );
        }
    }
}
