namespace Formwork.Templates.Syntax;

internal abstract record Statement
{
    public int Line { get; init; }
}

internal sealed record Output(Expression Value) : Statement;

/// <summary>A <c>do</c> statement.</summary>
internal sealed record Discard(Expression Value) : Statement;

/// <param name="Target">A variable, a namespace's attribute, or a tuple of targets.</param>
/// <param name="Value">What it gets.</param>
internal sealed record Assignment(Expression Target, Expression Value) : Statement;

/// <summary>The first branch whose condition holds is taken. An <c>else</c> has none.</summary>
internal sealed record Choice((Expression? Condition, int Line, Statement[] Body)[] Branches) : Statement;

internal sealed record ForLoop(
    Expression Target,
    Expression Items,
    Expression? Condition,
    bool IsRecursive,
    Statement[] Body,
    Statement[] Otherwise
) : Statement;

/// <summary>Statements with a scope of their own, which starts with values that are computed outside it.</summary>
internal sealed record Block(Assignment[] Bindings, Statement[] Body) : Statement;

internal sealed record Jump(Flow Flow) : Statement;

internal enum Flow
{
    Next,
    Break,
    Continue,
}
