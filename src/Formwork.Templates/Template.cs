using Formwork.Templates.Builtins;
using Formwork.Templates.Running;
using Formwork.Templates.Syntax;
using Formwork.Templates.Values;

namespace Formwork.Templates;

/// <summary>
/// A Jinja template, which renders as in <c>transformers</c>' <c>apply_chat_template</c>. Any number of threads may
/// share one.
/// </summary>
public sealed class Template
{
    private readonly Statement[] _body;
    private readonly HashSet<string> _names;

    private Template(Statement[] body, HashSet<string> names) => (_body, _names) = (body, names);

    /// <summary>Reads a template's text.</summary>
    /// <exception cref="TemplateException">It is malformed, or too long or deep.</exception>
    public static Template Parse(string source)
    {
        ArgumentNullException.ThrowIfNull(source);
        if (source.Length > Limits.SourceLength)
        {
            throw new TemplateException(1, $"The template has more than {Limits.SourceLength} characters.");
        }

        List<Token> tokens = Lexer.Read(source);
        return new Template(
            new StatementParser(new TokenReader(tokens)).ReadTemplate(),
            [.. tokens.Where(token => token.Kind == TokenKind.Name).Select(token => token.Text)]
        );
    }

    /// <summary>Whether the template's code has a variable or an attribute of this name.</summary>
    public bool Mentions(string name) => _names.Contains(name);

    /// <summary>Gives the output in pieces. None is empty, and neighbours differ in whether they are trusted.</summary>
    /// <param name="variables">What the template can read, such as <c>messages</c>. It cannot change them.</param>
    /// <param name="clock">What <c>strftime_now</c> reads. Null is the system's.</param>
    /// <exception cref="TemplateException">The template fails, refuses the variables, or passes a limit.</exception>
    public IReadOnlyList<TemplatePiece> Render(
        IEnumerable<KeyValuePair<string, TemplateValue>> variables,
        TimeProvider? clock = null
    )
    {
        ArgumentNullException.ThrowIfNull(variables);
        var scope = new Scope(Globals.Create(clock ?? TimeProvider.System));
        foreach ((string name, TemplateValue value) in variables)
        {
            scope.Set(name, value.Value);
        }

        var renderer = new Renderer();
        try
        {
            using Meter.Run run = Meter.Start();
            return [.. renderer.Capture(_body, scope).Runs().Select(piece => new TemplatePiece(piece))];
        }
        catch (RenderingException fault)
        {
            throw new TemplateException(renderer.Line, fault.Message, fault.IsRaised)
            {
                IsPastLimit = fault.IsPastLimit,
            };
        }
    }
}
