namespace Formwork.Templates.Syntax;

internal enum TokenKind
{
    /// <summary>Text outside the tags, without the whitespace that they strip.</summary>
    Data,
    OutputStart,
    BlockStart,

    /// <summary>The end of either kind of tag.</summary>
    TagEnd,
    Name,

    /// <summary>A string literal, with its escapes decoded.</summary>
    String,
    Integer,
    Real,
    Symbol,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, int Line);
