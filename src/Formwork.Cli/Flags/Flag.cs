using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;

namespace Formwork.Cli.Flags;

/// <summary>
/// Makes options whose errors name the flag, the value and what is wanted. An option that is not given reads as null.
/// </summary>
internal static class Flag
{
    // It takes no value, so a prompt such as "true" that follows it stays the prompt.
    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string placeholder, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = placeholder, Description = description };

    public static Option<string[]> Repeatable(
        string name,
        string placeholder,
        string description,
        params string[] aliases
    ) => new(name, aliases) { HelpName = placeholder, Description = $"{description} May be repeated." };

    public static Option<T?> Whole<T>(string name, string description)
        where T : struct, IBinaryInteger<T> =>
        Number<T>(name, "N", description, NumberStyles.Integer, "a whole number", _ => true);

    public static Option<int?> AtLeast(int least, string name, string description) =>
        Number<int>(name, "N", description, NumberStyles.Integer, $"a whole number from {least} up", value =>
            value >= least
        );

    public static Option<int?> Between(int least, int most, string name, string description) =>
        Number<int>(name, "N", description, NumberStyles.Integer, $"a whole number from {least} to {most}", value =>
            value >= least && value <= most
        );

    // No thousands separators: 0,7 must not be read as 7.
    public static Option<double?> Real(string name, string description) =>
        Number<double>(
            name,
            "X",
            description,
            NumberStyles.Float,
            "a number with a decimal point, such as 0.5",
            double.IsFinite
        );

    /// <summary>An option that takes one of some words, in any letter case.</summary>
    public static Option<T?> Choice<T>(string name, string description, params (string Word, T Value)[] choices)
    {
        string[] words = [.. choices.Select(choice => choice.Word)];
        var option = new Option<T?>(name)
        {
            HelpName = words.Length == 1 ? words[0] : "NAME",
            Description = words.Length == 1 ? description : $"{description} One of {string.Join(", ", words)}.",
            CustomParser = result =>
                Array.FindIndex(words, word => word.Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase))
                    is >= 0
                        and int index
                    ? choices[index].Value
                    : Refuse<T>(result, name, words.Length == 1 ? words[0] : $"one of {string.Join(", ", words)}"),
        };
        option.CompletionSources.Add(words);
        return option;
    }

    /// <summary>Names the settings in a message from a lower layer by their flags.</summary>
    public static string Word(string message) =>
        Setting.Word(message, setting => $"--{setting.Name.Replace(' ', '-')}");

    public static void AddAll(this Command command, params Option[] options) => Array.ForEach(options, command.Add);

    /// <summary>The names of those options that the command line gives.</summary>
    public static string[] Given(this ParseResult line, params Option[] options) =>
        [.. options.Where(option => line.GetResult(option) is { Implicit: false }).Select(option => option.Name)];

    private static Option<T?> Number<T>(
        string name,
        string placeholder,
        string description,
        NumberStyles styles,
        string wanted,
        Func<T, bool> isAllowed
    )
        where T : struct, INumberBase<T> =>
        new(name)
        {
            HelpName = placeholder,
            Description = description,
            CustomParser = result =>
                T.TryParse(result.Tokens[0].Value, styles, CultureInfo.InvariantCulture, out T value)
                && isAllowed(value)
                    ? value
                    : Refuse<T?>(result, name, wanted),
        };

    private static T? Refuse<T>(ArgumentResult result, string name, string wanted)
    {
        result.AddError($"{name} takes {wanted}, not '{result.Tokens[0].Value}'.");
        return default;
    }
}
