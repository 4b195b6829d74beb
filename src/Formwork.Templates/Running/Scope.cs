using Formwork.Templates.Values;

namespace Formwork.Templates.Running;

/// <summary>Variables. A macro, a block and each pass of a loop have their own, and an <c>if</c> has none.</summary>
internal sealed class Scope(Scope? outer)
{
    private readonly Dictionary<string, Value> _variables = [];

    private Scope? Outer => outer;

    public void Set(string name, Value value)
    {
        Meter.Copy(name.Length);
        _variables[name] = value;
    }

    public Value Get(string name)
    {
        for (Scope? scope = this; scope is not null; scope = scope.Outer)
        {
            Meter.Spend(name.Length / 32);
            if (scope._variables.TryGetValue(name, out Value? value))
            {
                return value;
            }
        }

        return new Undefined(name);
    }
}
