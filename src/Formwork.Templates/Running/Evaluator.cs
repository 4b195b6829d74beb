using Formwork.Templates.Builtins;
using Formwork.Templates.Syntax;
using Formwork.Templates.Values;

namespace Formwork.Templates.Running;

/// <summary>Computes expressions, for one rendering.</summary>
internal sealed class Evaluator(Renderer renderer)
{
    public Value Evaluate(Expression expression, Scope scope)
    {
        using Meter.Level level = Meter.Descend();
        return expression switch
        {
            Constant constant => constant.Value,
            Variable variable => scope.Get(variable.Name),
            AttributeAccess access => Members.Attribute(Evaluate(access.Owner, scope), access.Name),
            ItemAccess access => Members.Item(Evaluate(access.Owner, scope), Evaluate(access.Key, scope)),
            Operation operation => Operate(operation, scope),
            Comparisons comparisons => Compare(comparisons, scope),
            Unary { Symbol: "not" } negation => !Evaluate(negation.Operand, scope).IsTrue,
            Unary signed => Sign(signed.Symbol, Evaluate(signed.Operand, scope)),
            TestCall test => Tests.Apply(test.Name, Evaluate(test.Input, scope), Gather(test.Arguments, scope)),
            FilterCall filter => Filters.Apply(
                filter.Name,
                Evaluate(filter.Input, scope),
                Gather(filter.Arguments, scope)
            ),
            Call call => AsFunction(Evaluate(call.Function, scope)).Call(Gather(call.Arguments, scope)),
            Conditional choice => Evaluate(choice.Condition, scope).IsTrue
                ? Evaluate(choice.Then, scope)
                : Find(choice.Otherwise, scope) ?? new Undefined("else"),
            SliceAccess slice => Members.Slice(
                Evaluate(slice.Owner, scope),
                Find(slice.Start, scope),
                Find(slice.Stop, scope),
                Find(slice.Step, scope)
            ),
            _ => Build(expression, scope),
        };
    }

    private static Function AsFunction(Value value) =>
        value as Function ?? (value as Loop)?.Recurse ?? throw value.Unfit("be called");

    private static Value Sign(string symbol, Value value) =>
        value is Integer or Real
            ? Arithmetic.Apply("*", value, symbol == "-" ? -1 : 1)
            : throw value.Unfit("have a sign");

    private Value? Find(Expression? expression, Scope scope) => expression is null ? null : Evaluate(expression, scope);

    /// <summary>These are apart because their closures would cost every other expression an allocation.</summary>
    private Value Build(Expression expression, Scope scope) =>
        expression switch
        {
            SequenceLiteral list => new Sequence(list.Items.Select(item => Evaluate(item, scope)), list.Kind),
            MapLiteral map => new Map(
                map.Members.Select(pair => (Evaluate(pair.Key, scope), Evaluate(pair.Value, scope)))
            ),
            MacroLiteral macro => new Function(macro.Name, given => RunMacro(macro, given, scope)),
            _ => renderer.Capture(((Captured)expression).Body, new Scope(scope)),
        };

    private Value Operate(Operation operation, Scope scope)
    {
        Value result = Evaluate(operation.First, scope);
        foreach ((string symbol, Expression operand) in operation.Rest)
        {
            if (symbol == (result.IsTrue ? "or" : "and"))
            {
                break;
            }

            Value right = Evaluate(operand, scope);
            result = symbol switch
            {
                "or" or "and" => right,
                "~" => new TextBuilder().Append(result.ToText()).Append(right.ToText()).ToText(),
                "%" when result is Text pattern => PercentFormat.Apply(pattern, right),
                _ => Arithmetic.Apply(symbol, result, right),
            };
        }

        return result;
    }

    private bool Compare(Comparisons comparisons, Scope scope)
    {
        Value left = Evaluate(comparisons.First, scope);
        foreach ((string symbol, Expression operand) in comparisons.Rest)
        {
            Value right = Evaluate(operand, scope);
            if (!Comparison.Apply(symbol, left, right))
            {
                return false;
            }

            left = right;
        }

        return true;
    }

    private Arguments Gather(Argument[] arguments, Scope scope)
    {
        var given = new Arguments([], []);
        foreach ((string? name, Expression expression) in arguments)
        {
            Value value = Evaluate(expression, scope);
            switch (name)
            {
                case null:
                    given.Positional.Add(value);
                    break;
                case "*":
                    given.Positional.AddRange(new Sequence(value.Iterate()).Items);
                    break;
                case "**":
                    foreach ((Value key, Value member) in (value as Map ?? throw value.Unfit("follow **")).Members())
                    {
                        given.Name(key.RequireText().Chars, member);
                    }

                    break;
                default:
                    given.Name(name, value);
                    break;
            }
        }

        return given;
    }

    private Text RunMacro(MacroLiteral macro, Arguments given, Scope home)
    {
        var scope = new Scope(home);
        var missing = new List<(string Name, Expression Default)>();
        foreach ((int index, (string name, Expression? fallback)) in macro.Parameters.Index())
        {
            Value? value = given.Find(index, name);
            scope.Set(name, value ?? new Undefined(name));
            if (index >= given.Positional.Count)
            {
                Meter.Spend(given.Named.Count);
                given.Named.Remove(name);
            }

            if (value is null && fallback is not null)
            {
                missing.Add((name, fallback));
            }
        }

        // A default may read any parameter that was given.
        missing.ForEach(parameter => scope.Set(parameter.Name, Evaluate(parameter.Default, scope)));
        if (given.Named.Remove("caller", out Value? caller))
        {
            scope.Set("caller", caller);
        }

        if (macro.TakesMore)
        {
            scope.Set("varargs", new Sequence(given.Positional.Skip(macro.Parameters.Length), SequenceKind.Tuple));
        }

        if (macro.TakesOtherNames)
        {
            scope.Set("kwargs", new Map(given.NamedMembers()));
        }

        return
            (given.Positional.Count > macro.Parameters.Length && !macro.TakesMore)
            || (given.Named.Count > 0 && !macro.TakesOtherNames)
            ? throw new RenderingException($"The macro '{macro.Name}' is given an argument that it does not take.")
            : renderer.Capture(macro.Body, scope);
    }
}
