namespace Formwork.Benchmarks;

/// <summary>The command line is wrong, or names something that is not there.</summary>
internal sealed class UsageException(string message) : Exception(message);
