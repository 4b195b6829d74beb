using System.Runtime.CompilerServices;

namespace Formwork.Templates.Syntax;

/// <summary>The parsers' place among the tokens.</summary>
internal sealed class TokenReader(List<Token> tokens)
{
    private int _nesting;

    public int Position { get; private set; }

    public Token Current => tokens[Position];

    public Token Next() => tokens[Current.Kind == TokenKind.End ? Position : Position++];

    /// <summary>Whether a word or a symbol comes next, or so many tokens later.</summary>
    public bool Is(string text, int ahead = 0) =>
        tokens[Math.Min(Position + ahead, tokens.Count - 1)] is { Kind: TokenKind.Name or TokenKind.Symbol } token
        && token.Text == text;

    public bool Take(string text)
    {
        bool isNext = Is(text);
        Position += isNext ? 1 : 0;
        return isNext;
    }

    /// <summary>Takes whichever of some words or symbols comes next.</summary>
    public string? TakeAny(string[] texts) => Array.Find(texts, Take);

    public void Expect(string text)
    {
        if (!Take(text))
        {
            throw Unexpected($"'{text}'");
        }
    }

    public string ExpectName() => Current.Kind == TokenKind.Name ? Next().Text : throw Unexpected("a name");

    public void ExpectTagEnd() => _ = Current.Kind == TokenKind.TagEnd ? Next() : throw Unexpected("the tag's end");

    public bool HasPassed(string name, int since) =>
        tokens.FindIndex(since, Position - since, token => token.Kind == TokenKind.Name && token.Text == name) >= 0;

    /// <summary>Reads something that can contain itself.</summary>
    public T Nested<T>(Func<T> read)
    {
        if (++_nesting > Limits.Nesting || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw Fault($"Blocks and brackets are nested more than {Limits.Nesting} deep.");
        }

        T result = read();
        _nesting--;
        return result;
    }

    public TemplateException Fault(string message) => new(Current.Line, message);

    public TemplateException Unexpected(string wanted) =>
        Fault(
            $"Expected {wanted}, but found "
                + Current.Kind switch
                {
                    TokenKind.End => "the template's end.",
                    TokenKind.TagEnd => "the tag's end.",
                    TokenKind.String => "a string.",
                    _ => $"'{Current.Text[..Math.Min(Current.Text.Length, 40)]}'.",
                }
        );
}
