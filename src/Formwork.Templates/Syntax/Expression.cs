using Formwork.Templates.Values;

namespace Formwork.Templates.Syntax;

internal abstract record Expression;

internal sealed record Constant(Value Value) : Expression;

internal sealed record Variable(string Name) : Expression;

internal sealed record SequenceLiteral(Expression[] Items, SequenceKind Kind) : Expression;

internal sealed record MapLiteral((Expression Key, Expression Value)[] Members) : Expression;

internal sealed record AttributeAccess(Expression Owner, Text Name) : Expression;

internal sealed record ItemAccess(Expression Owner, Expression Key) : Expression;

internal sealed record SliceAccess(Expression Owner, Expression? Start, Expression? Stop, Expression? Step)
    : Expression;

internal sealed record Call(Expression Function, Argument[] Arguments) : Expression;

internal sealed record FilterCall(Expression Input, string Name, Argument[] Arguments) : Expression;

internal sealed record TestCall(Expression Input, string Name, Argument[] Arguments) : Expression;

/// <summary><c>not</c>, <c>-</c> or <c>+</c>.</summary>
internal sealed record Unary(string Symbol, Expression Operand) : Expression;

/// <summary>Operators of one precedence, from left to right. A long sum is then no deep tree.</summary>
internal sealed record Operation(Expression First, (string Symbol, Expression Operand)[] Rest) : Expression;

/// <summary>As in <c>0 &lt; x &lt;= 5</c>, where each operand is compared with the one before.</summary>
internal sealed record Comparisons(Expression First, (string Symbol, Expression Operand)[] Rest) : Expression;

internal sealed record Conditional(Expression Condition, Expression Then, Expression? Otherwise) : Expression;

/// <summary>The output of some statements, which a block hands to its filters.</summary>
internal sealed record Captured(Statement[] Body) : Expression;

/// <summary>A macro, or the body of a <c>call</c> block.</summary>
internal sealed record MacroLiteral(string Name, (string Name, Expression? Default)[] Parameters, Statement[] Body)
    : Expression
{
    /// <summary>Whether it reads <c>varargs</c>, and so takes more positional arguments than it names.</summary>
    public bool TakesMore { get; init; }

    /// <summary>The same for <c>kwargs</c>.</summary>
    public bool TakesOtherNames { get; init; }
}

/// <param name="Name">Null for a positional one, and <c>*</c> or <c>**</c> for one that is spread.</param>
/// <param name="Value">Its value.</param>
internal sealed record Argument(string? Name, Expression Value);
