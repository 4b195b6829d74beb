using System.Globalization;
using Formwork.Templates.Builtins;
using Formwork.Templates.Values;

namespace Formwork.Templates.Syntax;

/// <summary>Reads expressions with Jinja's precedence, in which a filter binds tighter than any operator.</summary>
internal sealed class ExpressionParser(TokenReader tokens)
{
    private static readonly string[] Signs = ["-", "+"];
    private static readonly string[] Spreads = ["*", "**"];
    private static readonly string[] Relations = ["==", "!=", "<", "<=", ">", ">=", "in"];

    /// <summary>
    /// From the loosest to the tightest. Negation and comparisons lie at <see cref="NegationLevel"/>.
    /// </summary>
    private static readonly string[][] Levels =
    [
        ["or"],
        ["and"],
        [],
        Signs,
        ["~"],
        ["*", "/", "//", "%"],
        ["**"],
    ];

    private const int NegationLevel = 2;

    public Expression Read() => tokens.Nested(ReadConditional);

    /// <summary>An expression that leaves a following <c>if</c> to its statement.</summary>
    public Expression ReadUnconditional() => ReadOperation(0);

    /// <summary>One item, or several that commas make a tuple.</summary>
    public Expression ReadTuple(Func<Expression> readItem, string? endWord = null)
    {
        List<Expression> items = [readItem()];
        bool isTuple = false;
        while (tokens.Take(","))
        {
            isTuple = true;
            if (
                tokens.Current.Kind == TokenKind.TagEnd
                || tokens.Is(")")
                || (endWord is not null && tokens.Is(endWord))
            )
            {
                break;
            }

            items.Add(readItem());
        }

        return isTuple ? new SequenceLiteral([.. items], SequenceKind.Tuple) : items[0];
    }

    /// <summary>Reads a filter's name and arguments, and gives what applies it to an input.</summary>
    public Func<Expression, Expression> ReadFilter()
    {
        string name = tokens.ExpectName();
        Argument[] arguments = tokens.Take("(") ? ReadList(")", ReadArgument) : [];
        return input => new FilterCall(input, name, arguments);
    }

    /// <summary>Reads items with commas between them, and their closing bracket.</summary>
    public T[] ReadList<T>(string closing, Func<T> readItem)
    {
        var items = new List<T>();
        while (!tokens.Take(closing))
        {
            items.Add(readItem());
            if (!tokens.Take(",") && !tokens.Is(closing))
            {
                throw tokens.Unexpected($"',' or '{closing}'");
            }
        }

        return [.. items];
    }

    private Expression ReadConditional()
    {
        Expression result = ReadUnconditional();
        while (tokens.Take("if"))
        {
            result = new Conditional(ReadUnconditional(), result, tokens.Take("else") ? Read() : null);
        }

        return result;
    }

    private Expression ReadOperation(int level)
    {
        if (level == NegationLevel)
        {
            return ReadNegation();
        }

        if (level == Levels.Length)
        {
            return ReadFilters(ReadSigned());
        }

        Expression first = ReadOperation(level + 1);
        var rest = new List<(string, Expression)>();
        while (tokens.TakeAny(Levels[level]) is { } symbol)
        {
            rest.Add((symbol, ReadOperation(level + 1)));
        }

        return rest.Count == 0 ? first : new Operation(first, [.. rest]);
    }

    private Expression ReadNegation()
    {
        if (tokens.Take("not"))
        {
            return new Unary("not", tokens.Nested(ReadNegation));
        }

        Expression first = ReadOperation(NegationLevel + 1);
        var rest = new List<(string, Expression)>();
        while (TakeRelation() is { } symbol)
        {
            rest.Add((symbol, ReadOperation(NegationLevel + 1)));
        }

        return rest.Count == 0 ? first : new Comparisons(first, [.. rest]);
    }

    private string? TakeRelation() =>
        tokens.Is("in", ahead: 1) && tokens.Take("not") && tokens.Take("in") ? "not in" : tokens.TakeAny(Relations);

    private Expression ReadSigned() =>
        ReadAccesses(tokens.TakeAny(Signs) is { } sign ? new Unary(sign, tokens.Nested(ReadSigned)) : ReadPrimary());

    private Expression ReadFilters(Expression input)
    {
        while (true)
        {
            if (tokens.Take("|"))
            {
                input = ReadFilter()(input);
            }
            else if (tokens.Take("is"))
            {
                input = tokens.Take("not") ? new Unary("not", ReadTest(input)) : ReadTest(input);
            }
            else if (tokens.Take("("))
            {
                input = new Call(input, ReadList(")", ReadArgument));
            }
            else
            {
                return input;
            }
        }
    }

    /// <summary>A test's only argument needs no brackets, as in <c>x is divisibleby 3</c>.</summary>
    private TestCall ReadTest(Expression input)
    {
        string name = tokens.ExpectName();
        bool hasBareArgument =
            tokens.Current
            is { Kind: TokenKind.String or TokenKind.Integer or TokenKind.Real }
                or { Kind: TokenKind.Name, Text: not ("else" or "or" or "and" or "if") }
                or { Kind: TokenKind.Symbol, Text: "[" or "{" };
        return new TestCall(
            input,
            name,
            tokens.Take("(") ? ReadList(")", ReadArgument)
                : hasBareArgument ? [new Argument(null, ReadAccesses(ReadPrimary()))]
                : []
        );
    }

    private Expression ReadAccesses(Expression owner)
    {
        while (true)
        {
            if (tokens.Take("."))
            {
                owner =
                    tokens.Current.Kind == TokenKind.Integer
                        ? new ItemAccess(owner, ReadPrimary())
                        : new AttributeAccess(owner, Text.Trusted(tokens.ExpectName()));
            }
            else if (tokens.Take("["))
            {
                owner = ReadSubscript(owner);
                tokens.Expect("]");
            }
            else if (tokens.Take("("))
            {
                owner = new Call(owner, ReadList(")", ReadArgument));
            }
            else
            {
                return owner;
            }
        }
    }

    private Expression ReadSubscript(Expression owner)
    {
        Expression? ReadBound() => tokens.Is(":") || tokens.Is("]") ? null : Read();

        Expression? start = tokens.Is(":") ? null : ReadTuple(Read);
        return tokens.Take(":")
            ? new SliceAccess(owner, start, ReadBound(), tokens.Take(":") ? ReadBound() : null)
            : new ItemAccess(owner, start!);
    }

    private Argument ReadArgument()
    {
        if (tokens.Current.Kind != TokenKind.Name || !tokens.Is("=", ahead: 1))
        {
            return new Argument(tokens.TakeAny(Spreads), Read());
        }

        string name = tokens.ExpectName();
        tokens.Expect("=");
        return new Argument(name, Read());
    }

    private Expression ReadPrimary()
    {
        switch (tokens.Current.Kind)
        {
            case TokenKind.Name:
                return tokens.Next().Text switch
                {
                    "true" or "True" => new Constant(true),
                    "false" or "False" => new Constant(false),
                    "none" or "None" => new Constant(Value.None),
                    var name => new Variable(name),
                };
            case TokenKind.String:
                var parts = new List<string>();
                while (tokens.Current.Kind == TokenKind.String)
                {
                    parts.Add(tokens.Next().Text);
                }

                return new Constant(string.Concat(parts));
            case TokenKind.Integer:
                return new Constant(
                    Numbers.ParseInteger(tokens.Next().Text, radix: 0) ?? throw tokens.Fault("A number is too long.")
                );
            case TokenKind.Real:
                string digits = tokens.Next().Text.Replace("_", "", StringComparison.Ordinal);
                return new Constant(new Real(double.Parse(digits, CultureInfo.InvariantCulture)));
            default:
                return tokens.Take("[") ? new SequenceLiteral(ReadList("]", Read), SequenceKind.List)
                    : tokens.Take("{") ? new MapLiteral(ReadList("}", ReadMember))
                    : tokens.Take("(") ? ReadBracketed()
                    : throw tokens.Unexpected("an expression");
        }
    }

    private (Expression Key, Expression Value) ReadMember()
    {
        Expression key = Read();
        tokens.Expect(":");
        return (key, Read());
    }

    private Expression ReadBracketed()
    {
        Expression inner = tokens.Is(")") ? new SequenceLiteral([], SequenceKind.Tuple) : ReadTuple(Read);
        tokens.Expect(")");
        return inner;
    }
}
