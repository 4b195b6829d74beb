using System.Text.Json;

namespace Formwork.Constraints.Fuzz;

/// <summary>
/// Patterns, half of them damaged. One that Node cannot parse may be compiled or refused, but has no dead end.
/// </summary>
internal sealed class PatternTarget(NodeOracle node) : ITarget
{
    private static readonly string[] Splinters =
    [
        "(",
        ")",
        "[",
        "]",
        "[^",
        "{",
        "}",
        "|",
        "*",
        "+",
        "?",
        "^",
        "$",
        "-",
        ",",
        "\\",
        "(?",
        "(?<",
        "(?<=",
        "(?<!",
        "(?=",
        "(?!",
        "(?i:",
        "{,",
        "{2,1}",
        "{40}",
        "{99999999999}",
        @"\b",
        @"\B",
        @"\0",
        @"\1",
        @"\k<g0>",
        @"\c",
        @"\x",
        @"\u",
        @"\u{",
        @"\u{11FFFF}",
        @"\ud83d",
        @"\ude00",
        @"\p",
        @"\p{",
        @"\p{Script=Greek}",
        @"\p{ASCII}",
        @"\P{Any}",
        @"\p{gc=Ll}",
    ];

    private readonly TestVocabulary _tokens = TestVocabulary.Awkward(3);

    public Trial Generate(int seed)
    {
        var random = new Random(seed);
        var generator = new PatternGenerator(random);
        string pattern = generator.Pattern();
        return new Trial(
            seed,
            generator.Schema(random.Chance(0.5) ? pattern : TextDamage.Apply(pattern, random, Splinters))
        );
    }

    public void Check(Trial trial)
    {
        var checks = new OracleChecks(new PatternOracle(node));
        checks.Instances(
            trial,
            random => new PatternGenerator(random).Text(),
            value => value?.GetValueKind() == JsonValueKind.String
        );
        checks.Walks(
            trial,
            _tokens,
            StepChecks.ReferenceMask | StepChecks.Ending | StepChecks.SideSteps,
            count: 2,
            budget: 10
        );
    }
}
