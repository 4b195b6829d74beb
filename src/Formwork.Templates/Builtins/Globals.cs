using System.Numerics;
using Formwork.Templates.Running;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>Jinja's global functions, and the two that <c>transformers</c> adds.</summary>
internal static class Globals
{
    private const int MaxRefusalLength = 500;

    public static Scope Create(TimeProvider clock)
    {
        var scope = new Scope(outer: null);
        void Define(string name, Func<Arguments, Value> call) => scope.Set(name, new Function(name, call));

        Define("range", Range);
        Define("dict", CollectionMethods.ToMap);
        Define("namespace", given => new Namespace(CollectionMethods.ToMap(given)));
        Define("cycler", given => new Cycler(given));
        Define("joiner", Joiner);
        Define("strftime_now", given => Dates.Format(clock.GetLocalNow(), given.Require(0, "format").RequireText()));
        Define("raise_exception", given =>
            throw new RenderingException(
                given.Require(0, "message").ToText().Points(0, MaxRefusalLength).Chars,
                isRaised: true
            )
        );
        return scope;
    }

    private static Sequence Range(Arguments given)
    {
        (BigInteger start, BigInteger stop, BigInteger step) = given.Positional switch
        {
            [Integer to] => (BigInteger.Zero, to.Number, BigInteger.One),
            [Integer from, Integer to] => (from.Number, to.Number, BigInteger.One),
            [Integer from, Integer to, Integer { IsTrue: true } by] => (from.Number, to.Number, by.Number),
            _ => throw new RenderingException("A range takes one to three integers, and a step that is not zero."),
        };
        BigInteger count = BigInteger.Max(0, (stop - start + step - step.Sign) / step);
        if (count > Limits.RangeLength)
        {
            throw new RenderingException($"A range has more than {Limits.RangeLength} items.");
        }

        Meter.Spend((long)(count + 32) * ((start.GetBitLength() + stop.GetBitLength() + step.GetBitLength()) / 64));
        return new(
            Enumerable.Range(0, (int)count).Select(index => new Integer(start + (index * step))),
            SequenceKind.Range
        )
        {
            Label = FormattableString.Invariant($"range({start}, {stop}{(step.IsOne ? "" : $", {step}")})"),
        };
    }

    /// <summary>A function that gives nothing the first time, and then a separator.</summary>
    private static Function Joiner(Arguments given)
    {
        int calls = 0;
        return new Function("joiner", _ => calls++ == 0 ? "" : given.Find(0, "sep") ?? ", ");
    }

    private sealed class Cycler(Arguments items) : Helper
    {
        private int _position;

        public override string TypeName => "Cycler";

        private Value Current => items.Require(_position, "items");

        public override Value? Attribute(string name) =>
            name switch
            {
                "current" => Current,
                "next" => new Function(name, _ => MoveTo(_position + 1, giving: Current)),
                "reset" => new Function(name, _ => MoveTo(0, giving: None)),
                _ => null,
            };

        private Value MoveTo(int position, Value giving)
        {
            _position = position < items.Positional.Count ? position : 0;
            return giving;
        }
    }
}
