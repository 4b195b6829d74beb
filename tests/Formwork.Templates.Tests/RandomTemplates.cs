using System.Text.RegularExpressions;

namespace Formwork.Templates.Tests;

/// <summary>
/// Writes templates from a grammar. In a rule, a capital letter after a dollar sign stands for another: Text, Number,
/// List, Map, Flag, Any value, Statement, or the Whitespace and the Control sign around a tag.
/// </summary>
internal static partial class RandomTemplates
{
    /// <summary>Only these have a Z, in either case, so that its origin can be checked.</summary>
    public const string Variables = """
        {"text": " Zoo's  \"café\"\n<b>-z 🌧\t", "word": "zeZ", "half": 0.5, "big": 12345678901234567890,
         "words": ["b z", "A", "a", ""], "rows": [{"k": "Z", "n": 2}, {"k": "a", "n": 1, "x": null}, {"k": "z", "n": 2}],
         "map": {"z": [1, 2.0], "B": {"items": true}, "a": "Z\u0001\u00a0"}}
        """;

    /// <summary>Before the blank line are the rules that end the descent.</summary>
    private static readonly Dictionary<char, string> Rules = new()
    {
        ['T'] = """
            text ¦ word ¦ '' ¦ 'a' ¦ ' ' ¦ "it's" ¦ 'a,b, c' ¦ 'x\n\n y\r\n' ¦ 'Éß\u00e9\x41\q' ¦ '12' ¦ '-1.5e3' ¦ '<&>' 'b' ¦ words[0]

            ($T + $T) ¦ $T ~ $A ¦ ($T * 2) ¦ ($T)[$N|int:] ¦ ($T)[:$N|int] ¦ ($T)[::-1] ¦ ($T)[$N|int:-1:2] ¦ ($T)[$N] ¦ $A|string ¦ $T|trim
            $T|trim($T) ¦ $T|upper ¦ $T|lower ¦ $T|title ¦ $T|capitalize ¦ $T|replace($T, $T) ¦ $T|replace($T, $T, 1) ¦ $T|safe ¦ $T|e
            $T|indent ¦ $T|indent(2, true) ¦ $T|indent('>', blank=true) ¦ $T|center(9) ¦ $T|truncate(8, $F) ¦ $T|reverse ¦ $T|first
            $T|last ¦ $T|urlencode ¦ $T|striptags ¦ $L|join ¦ $L|join($T) ¦ rows|join(', ', attribute='k') ¦ $A|tojson
            $A|tojson(indent=2) ¦ $A|tojson(ensure_ascii=true, sort_keys=true, separators=(',', ':')) ¦ ($T).strip() ¦ ($T).lstrip($T)
            ($T).rstrip($T) ¦ ($T).title() ¦ ($T).capitalize() ¦ ($T).swapcase() ¦ ($T).replace($T, $T) ¦ ($T).join(words)
            ($T).ljust(7, '.') ¦ ($T).rjust(4) ¦ ($T).center(8) ¦ ($T).zfill(6) ¦ ($T).removeprefix($T) ¦ ($T).removesuffix($T)
            ('%s, %r%%' % ($A, $A)) ¦ ('%5d|%-7.2f|%+03d' % ($N, $N, $N)) ¦ '%e %g'|format($N, $N) ¦ '%(a).2s'|format(a=$A)
            '{} {{{!r}}}'.format($A, $A) ¦ '{1:>6}{0:^5.2}{k[0]}'.format($T, $T, k=words) ¦ '{:08.3f} {:,} {:.1%}'.format($N, $N, $N)
            strftime_now('%d %b %Y, %A %-d %B %H:%M:%S %j %e%%')
            """,
        ['N'] = """
            0 ¦ 1 ¦ 2 ¦ -1 ¦ -3 ¦ 7 ¦ 1_000 ¦ 0x1f ¦ 2.5 ¦ half ¦ 1e-5 ¦ 1e16 ¦ 0.1 ¦ true

            $N + $N ¦ $N - $N ¦ $N * $N ¦ $N / $N ¦ $N // 2 ¦ ($N) % -3 ¦ ($N) ** 2 ¦ -($N) ¦ ($N) ¦ (big + 1) % 10 ¦ $N|abs ¦ $N|round
            $N|round(1) ¦ $N|round(0, 'floor') ¦ $A|int ¦ $A|float ¦ $T|int(7) ¦ $L|length ¦ $T|length ¦ $M|count ¦ $T|wordcount
            ($T).find($T) ¦ ($T).rfind($T) ¦ ($T).find('a', 1) ¦ ($T).count($T) ¦ rows|sum(attribute='n') ¦ [$N, $N]|max ¦ ($L).count($A)
            """,
        ['L'] = """
            words ¦ rows ¦ [] ¦ [1, 2, 3] ¦ (1,) ¦ range(5, 0, -2)|list

            [$A, $A] ¦ ($A, $A) ¦ ($L + $L) ¦ ($L)[$N|int:] ¦ ($L)[::-1] ¦ ($L)[:-1] ¦ ($L * 2) ¦ $A|list ¦ ($T).split() ¦ ($T).split($T)
            ($T).split(none, 1) ¦ ($T).rsplit($T, 1) ¦ ($T).rsplit(maxsplit=1) ¦ ($T).splitlines() ¦ ($T).partition($T)
            ($T).rpartition($T) ¦ $L|sort ¦ $L|sort(true, true) ¦ rows|sort(attribute='n,k') ¦ $L|unique|list ¦ $L|reverse|list
            $L|select|list ¦ $L|reject('string')|list ¦ $L|select('in', $L)|list ¦ $L|map('string')|list ¦ $L|map('replace', $T, $T)|list
            $L|map(attribute='k')|list ¦ $L|map(attribute='x.0', default=$A)|list ¦ $L|selectattr('n', '>', $N)|list
            $L|rejectattr('x', 'defined')|list ¦ $L|selectattr('k', 'equalto', $T)|list ¦ $M|items|list ¦ $M|dictsort
            $M|dictsort(true, reverse=true) ¦ ($M).items()|list ¦ ($M).values()|list ¦ rows|groupby('k') ¦ $L|batch(2, 0)|list
            $L|slice(2)|list
            """,
        ['M'] = """
            map ¦ {} ¦ rows[1] ¦ map.B

            {'a': $A, $T: $A} ¦ {1: $A, none: $A} ¦ dict($M, b=$A) ¦ dict([($T, $A)])
            """,
        ['F'] = """
            true ¦ False

            $A == $A ¦ $A != $A ¦ $N < $N <= $N ¦ $T > $T ¦ $L >= $L ¦ $T in $T ¦ $A in $L ¦ $A not in $M ¦ not $A ¦ ($A) is defined
            ($A) is not none ¦ ($A) is string ¦ ($A) is mapping ¦ ($A) is iterable ¦ ($A) is sequence ¦ ($A) is number ¦ ($A) is integer
            ($A) is boolean ¦ ($A) is false ¦ ($N) is odd ¦ ($N) is divisibleby 2 ¦ ($T) is lower ¦ ($A) is sameas true ¦ ($T).startswith($T)
            ($T).endswith(($T, $T)) ¦ ($T).isdigit() ¦ ($T).isspace() ¦ ($T).isalnum() ¦ not $L|select ¦ map['items'] is defined
            """,
        ['A'] = """
            $T ¦ $N ¦ $L ¦ $M ¦ none ¦ missing ¦ x ¦ y ¦ state.v

            $T ¦ $T ¦ $N ¦ $L ¦ $M ¦ ($F) ¦ ($A or $A) ¦ ($A and $A or $A) ¦ ($A if $A else $A) ¦ ($A if $F) ¦ $A|default($A)
            $A|d($A, true) ¦ ($A).k ¦ ($A)[$A] ¦ ($L).0 ¦ ($M).get($T) ¦ ($M).get('a', $A) ¦ $L|first ¦ $L|last ¦ $L|min ¦ m($A) ¦ m(b=$A)
            """,
        ['S'] = """
            $W{{$C $A }}$W ¦ a$W ¦ $W{#$C note $C#}$W ¦ $W{%$C set x = $A $C%}$W ¦ {{ x }}{{ y -}}$W ¦ {% set state.v = $A %}

            $S$S ¦ $S$S$S ¦ {{ $A }} ¦ {{ $F }} ¦ $W{%$C if $A $C%}$S{% elif $F %}$S$W{%$C else $C%}$S{% endif %}$W
            {% for x in $L %}$S{{ loop.index }}{{ loop.last }}{{ loop.previtem }}$W{%$C endfor $C%}$S
            {% for y in $A if y != state.v %}$S{{ loop.revindex0 }}{{ loop.cycle(1, 2) }}{% else %}$S{% endfor %}
            {% for x, y in ($M).items() %}{% if $F %}{% continue %}{% endif %}$S{% if $F %}{% break %}{% endif %}{% else %}-{% endfor %}
            {% for x in $L recursive %}{{ loop.depth }}{{ loop.changed(x) }}{{ loop(x) if x is mapping else x }}{% endfor %}
            {% set y %}$S{% endset %} ¦ {% set y | upper | trim %}$S{% endset %} ¦ {% set x, y = $A, $A %} ¦ {% filter trim %}$S{% endfilter %}
            {% with x = $A, y = x %}$S{% endwith %}$S ¦ {% generation %}$S{% endgeneration %} ¦ {% call(x) c($A, k=1) %}$S{% endcall %}
            $W{%$C raw %}$W{{ x }}$W{%$C endraw $C%}$W ¦ {% set g = $L|select %}{{ g|first }}{{ g|list }}{{ g|list }}
            {% set j = joiner('/') %}{% set o = cycler(1, 2) %}{{ j() ~ o.next() ~ j() ~ o.current }}
            """,
    };

    private static readonly Dictionary<char, string[][]> Choices = Rules.ToDictionary(
        rule => rule.Key,
        rule =>
            rule.Value.Split("\n\n").Select(group => group.Split(['¦', '\n'], StringSplitOptions.TrimEntries)).ToArray()
    );

    public static string Write(int seed) =>
        "{% set x, y, state = 1, 'y', namespace(v=0) %}{% macro m(a, b=x) %}{% set y = a %}({{ y }}, {{ b }}){% endmacro %}"
        + "{% macro c() %}{{ caller(varargs) }}{{ kwargs }}{% endmacro %}"
        + Expand(seed % 2 == 0 ? "$S" : "{{ $A }}", new Random(seed), depth: 3 + (seed % 3));

    private static string Expand(string rule, Random random, int depth) =>
        Hole()
            .Replace(rule, hole => hole.Value[1] switch
                {
                    'W' => Pick(["", "", " ", "\n", "\n  ", " \t\n\n", "\r\n"], random),
                    'C' => Pick(["", "", "-", "+"], random),
                    var kind => Expand(
                        Pick(Choices[kind][random.Next(6) > 0 && depth > 0 ? 1 : 0], random),
                        random,
                        depth - random.Next(1, 4)
                    ),
                });

    private static string Pick(string[] choices, Random random) => choices[random.Next(choices.Length)];

    [GeneratedRegex(@"\$[A-Z]")]
    private static partial Regex Hole();
}
