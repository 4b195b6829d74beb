using Formwork.Templates.Values;

namespace Formwork.Templates.Syntax;

/// <summary>Reads a template's text and tags.</summary>
internal sealed class StatementParser(TokenReader tokens)
{
    private readonly ExpressionParser _expressions = new(tokens);
    private bool _isInLoop;

    public Statement[] ReadTemplate() => ReadStatements([]);

    /// <summary>Reads up to the name of one of some tags, or with none to the template's end.</summary>
    private Statement[] ReadStatements(string[] endings)
    {
        var body = new List<Statement>();
        while (tokens.Current.Kind != TokenKind.End)
        {
            Token token = tokens.Next();
            if (token.Kind == TokenKind.Data)
            {
                body.Add(new Output(new Constant(token.Text)) { Line = token.Line });
                continue;
            }

            if (token.Kind == TokenKind.BlockStart && endings.Any(ending => tokens.Is(ending)))
            {
                return [.. body];
            }

            Statement statement = token.Kind == TokenKind.BlockStart ? ReadTag(endings) : new Output(ReadValue());
            body.Add(statement with { Line = token.Line });
            tokens.ExpectTagEnd();
        }

        return endings.Length == 0 ? [.. body] : throw tokens.Unexpected($"'{endings[^1]}'");
    }

    private Statement[] ReadBody(params string[] endings)
    {
        tokens.Take(":");
        tokens.ExpectTagEnd();
        return tokens.Nested(() => ReadStatements(endings));
    }

    /// <summary>Reads a body and its closing tag's name. A <c>break</c> in it cannot reach a loop outside.</summary>
    private Statement[] ReadSealedBody(string ending)
    {
        (bool wasInLoop, _isInLoop) = (_isInLoop, false);
        Statement[] body = ReadBody(ending);
        _isInLoop = wasInLoop;
        tokens.Next();
        return body;
    }

    private Expression ReadValue() => _expressions.ReadTuple(_expressions.Read);

    private Statement ReadTag(string[] endings) =>
        tokens.ExpectName() switch
        {
            "if" => ReadChoice(),
            "for" => ReadLoop(),
            "set" => ReadSet(),
            "macro" => ReadMacro(),
            "call" => ReadCallBlock(),
            "filter" => new Output(ReadFiltered("endfilter", startsWithFilter: true)),
            "with" => ReadWith(),
            "block" => ReadNamedBlock(),

            // It marks the assistant's words for training, and prints them as they are.
            "generation" => new Block([], ReadSealedBody("endgeneration")),
            "print" => new Output(ReadValue()),
            "do" => new Discard(ReadValue()),
            "break" when _isInLoop => new Jump(Flow.Break),
            "continue" when _isInLoop => new Jump(Flow.Continue),
            "break" or "continue" => throw tokens.Fault("There is no loop here to leave."),
            "include" or "import" or "from" or "extends" => throw tokens.Fault("A template cannot read other files."),
            var name => throw tokens.Fault(
                $"The tag '{name[..Math.Min(name.Length, 40)]}' is unknown here."
                    + (endings.Length > 0 ? $" The open block ends with '{endings[^1]}'." : "")
            ),
        };

    private Choice ReadChoice()
    {
        var branches = new List<(Expression?, int, Statement[])>();
        do
        {
            int line = tokens.Current.Line;
            branches.Add(
                (_expressions.ReadTuple(_expressions.ReadUnconditional), line, ReadBody("elif", "else", "endif"))
            );
        } while (tokens.Take("elif"));

        if (tokens.Take("else"))
        {
            branches.Add((null, tokens.Current.Line, ReadBody("endif")));
        }

        tokens.Next();
        return new Choice([.. branches]);
    }

    private ForLoop ReadLoop()
    {
        Expression target = _expressions.ReadTuple(ReadTarget, "in");
        tokens.Expect("in");
        Expression items = _expressions.ReadTuple(_expressions.ReadUnconditional, "recursive");
        Expression? condition = tokens.Take("if") ? _expressions.Read() : null;
        bool isRecursive = tokens.Take("recursive");
        (bool wasInLoop, _isInLoop) = (_isInLoop, true);
        Statement[] body = ReadBody("else", "endfor");
        _isInLoop = wasInLoop;
        Statement[] otherwise = tokens.Take("else") ? ReadBody("endfor") : [];
        tokens.Next();
        return new ForLoop(target, items, condition, isRecursive, body, otherwise);
    }

    private Expression ReadTarget()
    {
        if (tokens.Take("("))
        {
            Expression inner = tokens.Nested(() => _expressions.ReadTuple(ReadTarget));
            tokens.Expect(")");
            return inner;
        }

        var variable = new Variable(tokens.ExpectName());
        return tokens.Take(".") ? new AttributeAccess(variable, Text.Trusted(tokens.ExpectName())) : variable;
    }

    private Assignment ReadSet() =>
        new(_expressions.ReadTuple(ReadTarget), tokens.Take("=") ? ReadValue() : ReadFiltered("endset"));

    /// <summary>Reads a block's filters, and then the body whose output they take.</summary>
    private Expression ReadFiltered(string ending, bool startsWithFilter = false)
    {
        var filters = new List<Func<Expression, Expression>>();
        for (; startsWithFilter || tokens.Take("|"); startsWithFilter = false)
        {
            filters.Add(_expressions.ReadFilter());
        }

        return filters.Aggregate((Expression)new Captured(ReadSealedBody(ending)), (input, filter) => filter(input));
    }

    private Assignment ReadMacro()
    {
        string name = tokens.ExpectName();
        tokens.Expect("(");
        return new Assignment(
            new Variable(name),
            ReadMacroBody(name, _expressions.ReadList(")", ReadParameter), "endmacro")
        );
    }

    private Output ReadCallBlock()
    {
        (string, Expression?)[] parameters = tokens.Take("(") ? _expressions.ReadList(")", ReadParameter) : [];
        Call call = _expressions.Read() as Call ?? throw tokens.Fault("A call block needs a call.");
        var caller = new Argument("caller", ReadMacroBody("caller", parameters, "endcall"));
        return new Output(call with { Arguments = [.. call.Arguments, caller] });
    }

    private (string Name, Expression? Default) ReadParameter() =>
        (tokens.ExpectName(), tokens.Take("=") ? _expressions.Read() : null);

    private MacroLiteral ReadMacroBody(string name, (string, Expression?)[] parameters, string ending)
    {
        int start = tokens.Position;
        return new MacroLiteral(name, parameters, ReadSealedBody(ending))
        {
            TakesMore = tokens.HasPassed("varargs", start),
            TakesOtherNames = tokens.HasPassed("kwargs", start),
        };
    }

    private Block ReadWith()
    {
        var bindings = new List<Assignment>();
        while (tokens.Current.Kind != TokenKind.TagEnd && (bindings.Count == 0 || tokens.Take(",")))
        {
            Expression target = _expressions.ReadTuple(ReadTarget);
            tokens.Expect("=");
            bindings.Add(new Assignment(target, _expressions.Read()));
        }

        var block = new Block([.. bindings], ReadBody("endwith"));
        tokens.Next();
        return block;
    }

    /// <summary>With no template to extend this one, a block only prints itself.</summary>
    private Block ReadNamedBlock()
    {
        string name = tokens.ExpectName();
        tokens.Take("scoped");
        var block = new Block([], ReadSealedBody("endblock"));
        tokens.Take(name);
        return block;
    }
}
