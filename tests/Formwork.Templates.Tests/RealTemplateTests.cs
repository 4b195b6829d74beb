namespace Formwork.Templates.Tests;

public sealed class RealTemplateTests
{
    private const string Tools = """
        [{"type": "function", "function": {"name": "book", "description": "Books a <trip> & \"stay\".\nIt's final.",
          "parameters": {"type": "object", "required": ["city"], "additionalProperties": false, "properties": {
            "city": {"type": "string", "description": "Zürich, 東京 or 🌧", "default": "Rome"},
            "class": {"type": "string", "enum": ["first", "second"], "description": "The class."},
            "price": {"type": "number", "minimum": 0.5, "maximum": 1e21, "description": "The most.", "nullable": true},
            "stops": {"type": "array", "description": "On the way.", "items": {"type": "object", "required": ["at"],
              "properties": {"at": {"type": "integer", "description": "The hour."}}}},
            "extras": {"type": "object", "description": "More.", "properties": {"meal": {"type": "boolean"}}}}}}},
         {"type": "function", "function": {"name": "now", "description": "", "parameters": {"type": "object", "properties": {}}}}]
        """;

    private const string Calls = """
        [{"role": "system", "content": " Be brief. "}, {"role": "user", "content": "Book it."},
         {"role": "assistant", "content": "I will.", "reasoning_content": "Two calls.", "tool_calls": [
           {"id": "abcdefgh1", "type": "function", "function": {"name": "book", "arguments":
             {"city": "L'Aquila\n\"x\"", "price": 10.0, "stops": [{"at": 9}], "extras": {"meal": true, "seat": null}}}},
           {"id": "abcdefgh2", "type": "function", "function": {"name": "now", "arguments": {}}}]},
         {"role": "tool", "name": "book", "tool_call_id": "abcdefgh1", "content": "{\"ok\": true}"},
         {"role": "tool", "name": "now", "tool_call_id": "abcdefgh2", "content": "noon"}]
        """;

    private static readonly string[] Conversations =
    [
        $$"""  "messages": [{"role": "user", "content": "Book it."}], "tools": {{Tools}}, "enable_thinking": true""",
        $$"""  "messages": {{Calls}}, "tools": {{Tools}}, "enable_thinking": false""",
        """
            "tools": null, "messages": [{"role": "user", "content": "\u001c Why? \u00a0"},
            {"role": "assistant", "content": "<think>\nHm.\n</think>\n\nBecause."}, {"role": "user", "content": ""}]
            """,
        """
            "tools": null, "messages": [{"role": "user", "content":
            [{"type": "image"}, {"type": "text", "text": " What's this? "}, {"type": "audio"}]}]
            """,
    ];

    [Fact]
    public void OnRichConversations_TheyRenderAsInJinja2()
    {
        (string Name, string Source, string Variables)[] cases =
        [
            .. from template in SharedTemplates.WithLocalOnes()
            from conversation in Conversations
            select (
                template.Name,
                template.Source,
                $$"""{ {{conversation}}, "bos_token": "<s>", "eos_token": "</s>", "add_generation_prompt": true}"""
            ),
        ];

        string?[] expected = Jinja2.Render(cases.Select(item => (item.Source, item.Variables)));

        Assert.InRange(expected.Count(text => text is not null), cases.Length / 2, cases.Length);
        Assert.Empty(
            cases
                .Where(
                    (item, index) =>
                        Rendering.TryText(item.Source, item.Variables) != expected[index]
                        && !(expected[index] is null && ChangesAList(item.Source))
                )
                .Select(item => item.Name)
        );

        // Jinja's sandbox refuses that, and llama.cpp does not.
        static bool ChangesAList(string source) => source.Contains(".append(", StringComparison.Ordinal);
    }

    [Fact]
    public void Damaged_TheyRenderOrAreRefused()
    {
        string[] splinters =
        [
            .. "{{ }} {% %} {# #} - + ( ) [ ] { } , : . | ~ * ** ' \" \\ \\u \\x = == 0 1e9 0x _ 🌧 \n".Split(' '),
            " is ",
            " if ",
            " else ",
            " not ",
            " in ",
            "{% raw %}",
            "{% endif %}",
            "{% endfor %}",
            "{% else %}",
            "{% break %}",
            "{% macro m() %}",
            "{% set x %}",
            "{% call m() %}",
            "{% filter trim %}",
            "{% for a, (b, c) in x recursive %}",
        ];
        string[] sources =
        [
            .. SharedTemplates.Read().Select(template => template.Source).Where(source => source.Length < 5000),
        ];
        int rendered = 0;
        for (int seed = 0; seed < 4000 * Rendering.Effort; seed++)
        {
            var random = new Random(seed);
            string source = sources[random.Next(sources.Length)];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int start = random.Next(source.Length + 1);
                int length = Math.Min(random.Next(12), source.Length - start);
                source = random.Next(4) switch
                {
                    0 => source.Remove(start, length),
                    1 => source.Insert(random.Next(source.Length + 1), source.Substring(start, length)),
                    2 when random.Next(4) == 0 => source[..start],
                    _ => source.Insert(start, splinters[random.Next(splinters.Length)]),
                };
            }

            rendered += Rendering.TryText(source, $$"""{"messages": {{Calls}}, "bos_token": "", "eos_token": ""}""")
                is null
                ? 0
                : 1;
        }

        Assert.InRange(rendered, 200 * Rendering.Effort, 3000 * Rendering.Effort);
    }
}
