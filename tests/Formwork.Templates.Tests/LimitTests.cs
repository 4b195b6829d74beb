namespace Formwork.Templates.Tests;

public sealed class LimitTests
{
    private const string Grow = "{% set n = namespace(v=['a']) %}{% for _ in range(5000) %}";

    [Theory]
    [InlineData("{% set r = range(99999) %}{% for a in r %}{% for b in r %}{% endfor %}{% endfor %}", "steps")]
    [InlineData("{% set t = ('a' * 1000) * 9000 %}{% for a in range(99999) %}{{ 'b' in t }}{% endfor %}", "steps")]
    [InlineData("{{ [0] * 999999999999 }}", "steps")]
    [InlineData("{{ 'ab' * 999999999999 }}", "characters")]
    [InlineData("{{ '%999999999999s' % 1 }}", "characters")]
    [InlineData("{{ [1]|tojson(indent=999999999) }}", "characters")]
    [InlineData(Grow + "{% set n.v = n.v ~ n.v %}{% endfor %}", "characters")]
    [InlineData("{{ range(100001) }}", "items")]
    [InlineData("{{ 9 ** 99999999 }}", "digits")]
    [InlineData("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", "too deeply")]
    [InlineData("{% for a in [1] recursive %}{{ loop([1]) }}{% endfor %}", "too deeply")]
    [InlineData("{% set l = [] %}{% do l.append(l) %}{{ l|tojson }}", "too deeply")]
    [InlineData(Grow + "{% set n.v = [n.v] %}{% endfor %}{{ n.v == [n.v] }}", "too deeply")]
    [InlineData(Grow + "{% set n.v = n.v|select %}{% endfor %}{{ n.v|list }}", "too deeply")]
    public void EndlessWork_IsRefused(string template, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<TemplateException>(() => Rendering.Text(template)).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("{{ ", "(", "")]
    [InlineData("{{ ", "not ", "")]
    [InlineData("{{ ", "-", "")]
    [InlineData("{{ ", "{1:[", "")]
    [InlineData("{{ 1", "|d", "")]
    [InlineData("{{ 1", " if 1", "")]
    [InlineData("{{ 1", " if 1 else 1", "")]
    [InlineData("{% for ", "(", " %}")]
    [InlineData("", "{% if 1 %}", "")]
    public void DeepNesting_IsRefused(string start, string repeated, string end)
    {
        int brackets =
            repeated.Count(character => character is '(' or '[' or '{') - repeated.Count(character => character == '}');
        string template =
            start
            + string.Concat(Enumerable.Repeat(repeated, 50_000))
            + new string(')', brackets * 50_000)
            + end
            + " }}";

        Assert.Contains(
            "deep",
            Assert.Throws<TemplateException>(() => Rendering.Text(template)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void ALongConversation_FitsEveryRealTemplate()
    {
        string turns = string.Join(
            ',',
            Enumerable
                .Range(0, 301)
                .Select(index =>
                    $$"""{"role": "{{(index % 2 == 0 ? "user" : "assistant")}}", "content": "{{new string('a', 1000)}}"}"""
                )
        );

        Assert.All(SharedTemplates.Read(), template =>
            Assert.InRange(
                Rendering
                    .Text(
                        template.Source,
                        $$"""{"messages": [{{turns}}], "tools": null, "bos_token": "", "eos_token": ""}"""
                    )
                    .Length,
                150_000,
                600_000
            )
        );
    }
}
