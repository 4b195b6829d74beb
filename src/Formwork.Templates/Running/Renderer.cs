using Formwork.Templates.Syntax;
using Formwork.Templates.Values;

namespace Formwork.Templates.Running;

/// <summary>Runs statements, for one rendering.</summary>
internal sealed class Renderer
{
    private readonly Evaluator _evaluator;

    public Renderer() => _evaluator = new Evaluator(this);

    /// <summary>The line of the statement under way.</summary>
    public int Line { get; private set; } = 1;

    /// <summary>Runs statements, and gives what they print.</summary>
    public Text Capture(Statement[] body, Scope scope)
    {
        int line = Line;
        var output = new TextBuilder();
        Run(body, scope, output);
        Line = line;
        return output.ToText();
    }

    private static void Assign(Expression target, Value value, Scope scope)
    {
        switch (target)
        {
            case Variable variable:
                scope.Set(variable.Name, value);
                break;
            case AttributeAccess { Owner: Variable owner } attribute:
                Value space = scope.Get(owner.Name);
                (space as Namespace ?? throw space.Unfit("have an attribute set")).Members.Set(attribute.Name, value);
                break;
            case SequenceLiteral { Items: var targets }:
                Value[] items = [.. value.Iterate().Take(targets.Length + 1)];
                if (items.Length != targets.Length)
                {
                    throw new RenderingException($"The value does not unpack into {targets.Length} variables.");
                }

                foreach ((Expression inner, Value item) in targets.Zip(items))
                {
                    Assign(inner, item, scope);
                }

                break;
        }
    }

    private Flow Run(Statement[] body, Scope scope, TextBuilder output)
    {
        using Meter.Level level = Meter.Descend();
        foreach (Statement statement in body)
        {
            Line = statement.Line;
            if (Run(statement, scope, output) is not Flow.Next and var flow)
            {
                return flow;
            }
        }

        return Flow.Next;
    }

    private Flow Run(Statement statement, Scope scope, TextBuilder output)
    {
        switch (statement)
        {
            case Output printed:
                output.Append(_evaluator.Evaluate(printed.Value, scope).ToText());
                break;
            case Discard discard:
                _evaluator.Evaluate(discard.Value, scope);
                break;
            case Assignment assignment:
                Assign(assignment.Target, _evaluator.Evaluate(assignment.Value, scope), scope);
                break;
            case Choice choice:
                return RunChoice(choice, scope, output);
            case ForLoop loop:
                return RunLoop(loop, _evaluator.Evaluate(loop.Items, scope), depth: 0, scope, output);
            case Block block:
                var inner = new Scope(scope);
                foreach (Assignment binding in block.Bindings)
                {
                    Assign(binding.Target, _evaluator.Evaluate(binding.Value, scope), inner);
                }

                return Run(block.Body, inner, output);
            case Jump jump:
                return jump.Flow;
        }

        return Flow.Next;
    }

    private Flow RunChoice(Choice choice, Scope scope, TextBuilder output)
    {
        foreach ((Expression? condition, int line, Statement[] body) in choice.Branches)
        {
            Line = line;
            if (condition is null || _evaluator.Evaluate(condition, scope).IsTrue)
            {
                return Run(body, scope, output);
            }
        }

        return Flow.Next;
    }

    private Flow RunLoop(ForLoop statement, Value items, int depth, Scope scope, TextBuilder output)
    {
        Scope Enter(Value item)
        {
            var pass = new Scope(scope);
            Assign(statement.Target, item, pass);
            return pass;
        }

        Value Recurse(Arguments given)
        {
            var inner = new TextBuilder();
            RunLoop(statement, given.Require(0, "iterable"), depth + 1, scope, inner);
            return inner.ToText();
        }

        IEnumerable<Value> kept = statement.Condition is { } condition
            ? items.Iterate().Where(item => _evaluator.Evaluate(condition, Enter(item)).IsTrue)
            : items.Iterate();
        var loop = new Loop(new Generator(kept), depth, statement.IsRecursive ? new Function("loop", Recurse) : null);

        // Jinja takes the else branch unless some pass ran to the end of the body.
        bool hasFinishedPass = false;
        for (Flow flow = Flow.Next; flow != Flow.Break && loop.MoveNext();)
        {
            Scope pass = Enter(loop.Current!);
            pass.Set("loop", loop);
            flow = Run(statement.Body, pass, output);
            hasFinishedPass |= flow == Flow.Next;
        }

        return hasFinishedPass ? Flow.Next : Run(statement.Otherwise, new Scope(scope), output);
    }
}
