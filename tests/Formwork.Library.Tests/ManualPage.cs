namespace Formwork.Library.Tests;

/// <summary>What a block of C# in the manual may take as given. The blocks are compiled, and never run.</summary>
internal abstract class ManualPage
{
    protected readonly FormworkModel model = null!;
    protected readonly string text = "";
    protected readonly string schema = "";
    protected readonly string[] args = [];
    protected readonly byte[][] tokens = [];
    protected readonly Func<uint[], int> PickToken = null!;
}
