using System.Numerics;

namespace Formwork.Templates.Values;

/// <summary>
/// One of the few kinds of Python object that a template can meet. Nothing else is within its reach.
/// </summary>
internal abstract class Value
{
    public static Value None { get; } = new NoneValue();

    /// <summary>Python's name for its type.</summary>
    public abstract string TypeName { get; }

    public virtual bool IsTrue => true;

    public static implicit operator Value(bool value) => value ? Flag.True : Flag.False;

    public static implicit operator Value(int value) => new Integer(value);

    /// <summary>A text of the template's own. One that was made of the conversation's must not come this way.</summary>
    public static implicit operator Value(string text) => Text.Trusted(text);

    /// <summary>What a <c>for</c> loop goes through.</summary>
    public virtual IEnumerable<Value> Iterate() => throw Unfit("be looped over");

    public virtual int Count() => throw Unfit("have a length");

    /// <summary>The fault of using it in a way that its type does not allow.</summary>
    public virtual RenderingException Unfit(string use) => new($"A value of type {TypeName} cannot {use}.");

    /// <summary>An index or a count. One beyond any length is cut to what arithmetic on it cannot overflow.</summary>
    public int ToIndex() =>
        this is Integer integer
            ? (int)BigInteger.Clamp(integer.Number, -(1 << 29), 1 << 29)
            : throw Unfit("stand for an integer");

    public Text RequireText() => this as Text ?? throw Unfit("stand for a string");

    private sealed class NoneValue : Value
    {
        public override string TypeName => "NoneType";

        public override bool IsTrue => false;
    }
}

/// <summary>What a missing variable, key or item gives. It is empty and false, and any other use of it fails.</summary>
internal sealed class Undefined(string name) : Value
{
    public override string TypeName => "Undefined";

    public override bool IsTrue => false;

    public override IEnumerable<Value> Iterate() => [];

    public override int Count() => 0;

    public override RenderingException Unfit(string use) =>
        new($"'{name[..Math.Min(name.Length, 80)]}' is undefined, and so cannot {use}.");
}

internal class Integer(BigInteger number) : Value
{
    public BigInteger Number => number;

    public override string TypeName => "int";

    public override bool IsTrue => !number.IsZero;
}

/// <summary>As in Python, true and false are also the integers 1 and 0.</summary>
internal sealed class Flag : Integer
{
    private Flag(int number)
        : base(number) { }

    public static Flag True { get; } = new(1);

    public static Flag False { get; } = new(0);

    public override string TypeName => "bool";
}

internal sealed class Real(double number) : Value
{
    public double Number => number;

    public override string TypeName => "float";

    public override bool IsTrue => number != 0;
}

/// <summary>A macro, a global function, or a method bound to its value.</summary>
internal sealed class Function(string name, Func<Arguments, Value> call) : Value
{
    public string Name => name;

    public override string TypeName => "function";

    public Value Call(Arguments arguments) => call(arguments);
}

/// <summary>What <c>namespace()</c> gives: the one thing that a loop can change for those outside it.</summary>
internal sealed class Namespace(Map members) : Value
{
    public Map Members => members;

    public override string TypeName => "Namespace";
}

/// <summary>A value whose attributes are computed, such as <c>loop</c>.</summary>
internal abstract class Helper : Value
{
    public abstract Value? Attribute(string name);
}
