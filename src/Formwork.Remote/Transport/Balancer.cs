namespace Formwork.Remote.Transport;

/// <summary>
/// Gives each call the server with the least outstanding work, or a place in the queue. A server's limit is halved when
/// it says that it is busy, and grows back by one for each round of calls that it takes. Any number of threads may call
/// it at once.
/// </summary>
internal sealed class Balancer(IReadOnlyList<Server> servers, ModelOptions options)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<Server, Load> _loads = servers.ToDictionary(
        server => server,
        _ => new Load { Limit = options.Parallel }
    );
    private readonly LinkedList<(IReadOnlySet<Server> Avoided, TaskCompletionSource<Lease> Turn)> _waiting = [];
    private TaskCompletionSource? _drained;
    private long _turns;

    /// <param name="avoided">Servers that have failed this call. They get it only if all others have too.</param>
    /// <param name="cancellationToken">Gives up the place in the queue.</param>
    /// <exception cref="BusyException">The queue is full, or the fleet is closing.</exception>
    public async Task<Lease> TakeAsync(IReadOnlySet<Server> avoided, CancellationToken cancellationToken)
    {
        var turn = new TaskCompletionSource<Lease>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            if (_drained is not null)
            {
                throw new BusyException("The model is shutting down. Send the request again.", TimeSpan.FromSeconds(1));
            }

            if (Pick(avoided) is { } lease)
            {
                return lease;
            }

            // A call that is being tried again was admitted before.
            if (_waiting.Count >= options.QueueLimit && avoided.Count == 0)
            {
                throw new BusyException(
                    $"The remote servers are busy, and {_waiting.Count} requests are waiting. "
                        + $"Send it again later, or raise {Setting.Parallel} or {Setting.QueueLimit}.",
                    TimeSpan.FromSeconds(1)
                );
            }

            _waiting.AddLast((avoided, turn));
        }

        using CancellationTokenRegistration leaving = cancellationToken.Register(() =>
        {
            lock (_gate)
            {
                _waiting.Remove((avoided, turn));
                turn.TrySetCanceled(cancellationToken);
            }
        });
        return await turn.Task.ConfigureAwait(false);
    }

    public void Release(Lease lease, bool wasBusy)
    {
        lock (_gate)
        {
            Load load = _loads[lease.Server];
            if (!wasBusy)
            {
                load.Limit = Math.Min(load.Limit + (1 / load.Limit), options.Parallel);
            }
            else if (lease.Turn > load.HalvedAt)
            {
                // Calls that were sent under the old limit say nothing of the new one.
                (load.Limit, load.HalvedAt) = (Math.Max(load.Limit / 2, 1), _turns);
            }

            load.Outstanding--;
            for (
                var waiter = _waiting.First;
                waiter is not null
                    && _loads.Any(other => other.Value.HasRoom && (!other.Key.IsResting || other.Key == lease.Server));

            )
            {
                var next = waiter.Next;
                if (Pick(waiter.Value.Avoided) is { } free)
                {
                    _waiting.Remove(waiter);
                    waiter.Value.Turn.SetResult(free);
                }

                waiter = next;
            }

            SignalIfDrained();
        }
    }

    /// <summary>Takes no more calls, and waits for those in hand.</summary>
    public Task DrainAsync()
    {
        lock (_gate)
        {
            _drained ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            SignalIfDrained();
            return _drained.Task;
        }
    }

    private void SignalIfDrained()
    {
        if (_drained is not null && _loads.Values.All(load => load.Outstanding == 0))
        {
            _drained.TrySetResult();
        }
    }

    // A dead server has the least work of all, so health comes before load: a call rather waits for a server that is
    // well.
    private Lease? Pick(IReadOnlySet<Server> avoided)
    {
        int Rank(Server server) => (server.IsResting ? 2 : 0) + (avoided.Contains(server) ? 1 : 0);
        int best = servers.Min(Rank);
        if (
            servers
                .Where(server => Rank(server) == best && _loads[server].HasRoom)
                .MinBy(server => (_loads[server].Outstanding, _loads[server].LastTurn))
            is not { } chosen
        )
        {
            return null;
        }

        _loads[chosen].Outstanding++;
        return new Lease(chosen, _loads[chosen].LastTurn = ++_turns);
    }

    private sealed class Load
    {
        public int Outstanding { get; set; }

        public double Limit { get; set; }

        public long LastTurn { get; set; }

        public long HalvedAt { get; set; }

        public bool HasRoom => Outstanding + 1 <= Limit;
    }
}

/// <summary>A place on a server, and when it was given. It must be released once.</summary>
internal sealed record Lease(Server Server, long Turn);
