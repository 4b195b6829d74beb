using System.Text.Json;

namespace Formwork.Templates.Tests;

public sealed class LanguageTests
{
    private static readonly string[] Generated =
    [
        .. Enumerable.Range(0, 1500 * Rendering.Effort).Select(RandomTemplates.Write),
    ];

    [Fact]
    public void WhatJinja2Renders_IsRenderedTheSame()
    {
        string?[] expected = Jinja2.Render(Generated.Select(template => (template, RandomTemplates.Variables)));

        // Python prints a method or a generator with its address.
        string[] differences =
        [
            .. Generated
                .Zip(expected, Generated.Select(template => Rendering.TryText(template, RandomTemplates.Variables)))
                .Where(item =>
                    item.Second?.Contains(" at 0x", StringComparison.OrdinalIgnoreCase) == false
                    && item.Second != item.Third
                )
                .OrderBy(item => item.First.Length)
                .Select(item =>
                    $"{item.First[item.First.LastIndexOf("endmacro", StringComparison.Ordinal)..]} gives {JsonSerializer.Serialize(item.Third)}, not {JsonSerializer.Serialize(item.Second)}"
                ),
        ];

        Assert.InRange(expected.Count(text => text is not null), Generated.Length / 2, Generated.Length);
        Assert.True(
            differences.Length == 0,
            $"{differences.Length} differ:\n{string.Join('\n', differences.Take(40))}"
        );
    }

    [Fact]
    public void WhateverIsDoneToTheConversation_ItIsNeverTrusted()
    {
        TemplatePiece[] pieces =
        [
            .. Generated
                .Where(template => Rendering.TryText(template, RandomTemplates.Variables) is not null)
                .SelectMany(template => Rendering.Pieces(template, RandomTemplates.Variables))
                .Where(piece => piece.Text.Contains('z', StringComparison.OrdinalIgnoreCase)),
        ];

        Assert.InRange(pieces.Length, 200, int.MaxValue);
        Assert.DoesNotContain(pieces, piece => piece.IsTrusted);
    }

    [Theory]
    [InlineData("{{ '<a>' + text + '</a>' }}", "<a>« x<a>y »</a>")]
    [InlineData("{{ ('<a>' ~ text ~ '</a>')[1:-1]|upper }}", "A>« X<A>Y »</A")]
    [InlineData("{{ ('<a>' + text)|trim|replace('<a>', '<b>') }}", "<b>« x»<b>«y»")]
    [InlineData("{{ text.partition('<a>')[1] }}", "«<a>»")]
    [InlineData("{{ {'<k>': text, text: 1}|tojson }}", "{\"<k>\": \"« x<a>y »\", \"« x<a>y »\": 1}")]
    [InlineData("{% macro m(x) %}<a>{{ x }}{% endmacro %}{{ m(text).split('x')|join('|') }}", "<a>« »|«<a>y »")]
    [InlineData("{{ '<%s>'|format(text) }}{{ '[{}]'.format(text) }}", "<« x<a>y »>[« x<a>y »]")]
    [InlineData("{{ (text ~ '{}').format('<b>') }}", "« x<a>y »<b>")]
    public void EachCharacter_KeepsItsOrigin(string template, string expected) =>
        Assert.Equal(
            expected,
            string.Concat(
                Rendering
                    .Pieces(template, """{"text": " x<a>y "}""")
                    .Select(piece => piece.IsTrusted ? piece.Text : $"«{piece.Text}»")
            )
        );

    [Fact]
    public void WhatTheTemplateMade_ItMayChange() =>
        Assert.Equal(
            "2[1]{'a': 1}",
            Rendering.Text(
                "{% set l, d = [1], {} %}{% set _ = l.append(2) %}{% do d.update(a=1) %}{{ l.pop() }}{{ l }}{{ d }}"
            )
        );

    [Theory]
    [InlineData("a\n{% if x %}\n", 2, "Expected 'endif'")]
    [InlineData("\n\n{{ 'a }}", 3, "string is never closed")]
    [InlineData("{% for a in b %}\n{% endif %}", 2, "ends with 'endfor'")]
    [InlineData("\n{{ missing.role }}", 2, "'missing' is undefined")]
    [InlineData("{{ 'a' + [] }}", 1, "with list")]
    [InlineData("{{ 1|shout }}", 1, "no filter 'shout'")]
    [InlineData("{% include 'notes.txt' %}", 1, "cannot read other files")]
    [InlineData("{{ ''.__class__.__mro__ }}", 1, "'__class__' is undefined")]
    [InlineData("{{ given.GetType() }}", 1, "'GetType' is undefined")]
    [InlineData("{{ given.append(1) }}", 1, "'append' is undefined")]
    public void AFault_NamesItsLineAndCause(string template, int line, string cause)
    {
        TemplateException fault = Assert.Throws<TemplateException>(() => Rendering.Text(template, """{"given": []}"""));

        Assert.Equal((line, false), (fault.Line, fault.IsRaised));
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ARefusal_IsInTheTemplatesWords()
    {
        TemplateException fault = Assert.Throws<TemplateException>(() =>
            Rendering.Text("{{ raise_exception('No system role') }}")
        );

        Assert.Equal(("No system role", true), (fault.Message, fault.IsRaised));
    }
}
