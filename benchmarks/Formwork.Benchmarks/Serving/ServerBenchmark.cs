using Formwork.Sample;

namespace Formwork.Benchmarks.Serving;

internal static class ServerBenchmark
{
    public const string Help = """
        server    The latency that `formwork serve` adds, and how it holds up under load. Loopback only.
          --seconds N     How long the load lasts (300)
          --clients N     Clients at once (64)
          --model MODEL   The model under load (sample)
          --requests N    Requests that the added latency is taken from (2000)
        """;

    public static int Run(Arguments arguments)
    {
        var duration = TimeSpan.FromSeconds(arguments.Number("--seconds", 300));
        int clients = arguments.Number("--clients", 64);
        string model = arguments.Text("--model") ?? SampleModel.Name;
        int requests = arguments.Number("--requests", 2000);
        arguments.RejectUnread();

        AddedLatency.RunAsync(requests).GetAwaiter().GetResult();
        using var server = new ServerProcess(model);
        return new Load(server).RunAsync(Path.GetFileName(model), clients, duration).GetAwaiter().GetResult() ? 0 : 1;
    }
}
