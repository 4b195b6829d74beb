namespace Formwork.Templates.Values;

/// <summary>What a function, method, filter or test is called with, apart from the value that it works on.</summary>
internal sealed class Arguments(List<Value> positional, OrderedDictionary<string, Value> named)
{
    public List<Value> Positional => positional;

    public OrderedDictionary<string, Value> Named => named;

    public Value? Find(int index, string name) =>
        index < positional.Count ? positional[index] : named.GetValueOrDefault(name);

    /// <summary>Null also where the argument is <c>none</c>.</summary>
    public Value? Optional(int index, string name) =>
        Find(index, name) is var value && value == Value.None ? null : value;

    public Value Require(int index, string name) =>
        Find(index, name) ?? throw new RenderingException($"The argument '{name}' is missing.");

    public bool IsSet(int index, string name) => Find(index, name)?.IsTrue == true;

    public void Name(string name, Value value)
    {
        Meter.Copy(name.Length);
        named[name] = value;
    }

    public Arguments Skip(int count)
    {
        Meter.Spend(positional.Count);
        return new([.. positional.Skip(count)], named);
    }

    public IEnumerable<(Value Key, Value Value)> NamedMembers() =>
        named.Select(member => ((Value)Text.Untrusted(member.Key), member.Value));
}
