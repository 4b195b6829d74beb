using Formwork.Code;

namespace Formwork.Tests;

/// <summary>One sandbox for the tests of code, since each process costs seconds to start.</summary>
[CollectionDefinition(nameof(SharedSandbox))]
public sealed class SharedSandbox : ICollectionFixture<SharedSandbox>, IDisposable
{
    private readonly Sandbox _sandbox = new(new SandboxLimits { Processes = 1, ProcessBytes = 1_200_000_000 });

    internal Sandbox Sandbox
    {
        get
        {
            CodingModel.RequireSandbox();
            return _sandbox;
        }
    }

    public void Dispose() => _sandbox.Dispose();
}
