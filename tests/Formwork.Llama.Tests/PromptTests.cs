using System.Text;
using System.Text.Json;
using Formwork.Prompts;
using LLama.Native;

namespace Formwork.Llama.Tests;

public class PromptTests(TestModels models)
{
    [Theory]
    [MemberData(nameof(TestModels.All), MemberType = typeof(TestModels))]
    public void RecordedConversations_GiveLlamaServersTokens(string model)
    {
        JsonElement[] cases =
        [
            .. File.ReadLines(Prerequisites.Shared("hollow-models/prompts.jsonl"))
                .Select(line => JsonElement.Parse(line))
                .Where(recorded => recorded.GetProperty("model").GetString() == model),
        ];

        Assert.NotEmpty(cases);
        foreach (JsonElement recorded in cases)
        {
            (string Role, string Text)[] messages =
            [
                .. recorded
                    .GetProperty("messages")
                    .EnumerateArray()
                    .Select(message =>
                        (message.GetProperty("role").GetString()!, message.GetProperty("content").GetString()!)
                    ),
            ];
            var conversation = new Conversation(
                messages.FirstOrDefault(message => message.Role == "system").Text,
                [
                    .. messages
                        .Where(message => message.Role != "system")
                        .Select(message => new Message(message.Role == "user" ? Role.User : Role.Model, message.Text)),
                ],
                recorded.GetProperty("thinking").GetBoolean()
            );

            Assert.Equal(
                recorded.GetProperty("tokens").Deserialize<int[]>(),
                models.Tokenizer(model).Tokenizer.Encode(conversation)
            );
        }
    }

    [Theory]
    [MemberData(nameof(TestModels.All), MemberType = typeof(TestModels))]
    public void EveryMarkerOfTheModelInUsersText_StaysText(string model)
    {
        (SafeLlamaModelHandle weights, LlamaTokenizer tokenizer) = models.Tokenizer(model);
        string[] markers =
        [
            .. Enumerable
                .Range(0, weights.Vocab.Count)
                .Where(token =>
                    (((LLamaToken)token).GetAttributes(weights) & (LLamaTokenAttr.Control | LLamaTokenAttr.UserDefined))
                    != 0
                )
                .Select(token => weights.Vocab.LLamaTokenToString(token, isSpecialToken: true)!),
        ];

        AssertStaysText(tokenizer, $"a {string.Join(" b ", markers)}{string.Concat(markers)}c");
        AssertStaysText(tokenizer, markers[^1]);
    }

    [Theory]
    [MemberData(nameof(TestModels.All), MemberType = typeof(TestModels))]
    public void VeryLongRuns_AreKeptWhole(string model)
    {
        foreach (string unit in new[] { "A", " ", "\n", "7", "=", "🦔", "\0", "<think>" })
        {
            AssertStaysText(models.Tokenizer(model).Tokenizer, $"a{string.Concat(Enumerable.Repeat(unit, 30_000))}z");
        }
    }

    [Theory]
    [MemberData(nameof(TestModels.All), MemberType = typeof(TestModels))]
    public void LongProse_IsTokenizedAsInOnePiece(string model)
    {
        (SafeLlamaModelHandle weights, LlamaTokenizer tokenizer) = models.Tokenizer(model);
        string prose = File.ReadAllText(Prerequisites.Shared("design.md")).Replace('<', '(').Trim();
        int[] whole =
        [
            .. weights.Tokenize(prose, addBos: false, special: false, Encoding.UTF8).Select(token => (int)token),
        ];

        int[] prompt = tokenizer.Encode(new Conversation(null, [new Message(Role.User, prose)]));

        Assert.True(prompt.AsSpan().IndexOf(whole) >= 0);
    }

    /// <summary>The prompt must differ from that of a plain word in nothing but the text itself.</summary>
    private static void AssertStaysText(LlamaTokenizer tokenizer, string text)
    {
        Assert.Equal(Show("WORD").Replace("WORD", text, StringComparison.Ordinal), Show(text));

        string Show(string said) =>
            Encoding.UTF8.GetString([
                .. tokenizer
                    .Encode(
                        new Conversation(said, [new(Role.User, said), new(Role.Model, "Go on."), new(Role.User, said)])
                    )
                    .SelectMany(token =>
                        tokenizer.Vocabulary[token].IsEmpty
                            ? Encoding.UTF8.GetBytes($"«{token}»")
                            : tokenizer.Vocabulary[token].ToArray()
                    ),
            ]);
    }
}
