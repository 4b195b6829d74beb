using Formwork.Thinking;

namespace Formwork.Remote.Tests;

public sealed class FeatureTests : RemoteTest
{
    private static readonly Script Thoughtful = Good with { Thought = ["She", " is", " 36."] };

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task NativeThought_IsPassedThrough_AndCountedApart(string engine)
    {
        Candidate answer = await AskAsync(
            await StartAsync(engine, Thoughtful),
            Request() with
            {
                Thinking = new() { IncludeThoughts = true },
            }
        );

        Assert.Equal((Ada, "She is 36.", 3, 5), (answer.Text, answer.Thought, answer.ThoughtTokens, answer.Tokens));
        Assert.Equal("She is 36.", ThoughtSignature.Read(answer.Signature));
    }

    [Fact]
    public async Task ThoughtOverItsBudget_IsBrokenOff_AndShownToTheAnswer()
    {
        MockEngine mock = await StartAsync("ollama", Thoughtful, Good);

        Candidate answer = await AskAsync(
            mock,
            Request() with
            {
                Thinking = new() { Budget = 2, IncludeThoughts = true },
            }
        );

        Assert.Equal((Ada, "She is", 2), (answer.Text, answer.Thought, answer.ThoughtTokens));
        Assert.Equal((true, false), ((bool)mock[0]["think"]!, (bool)mock[1]["think"]!));
        Assert.Contains("She is", (string?)mock[1]["messages"]![1]!["content"]);
    }

    [Fact]
    public async Task ModelWithNoThoughtsOfItsOwn_IsPromptedToThink()
    {
        MockEngine mock = await StartAsync("vllm", new("391"), new("Ada", " is 36."), Good);

        Candidate answer = await AskAsync(mock, Request() with { Thinking = new() { IncludeThoughts = true } });

        Assert.Equal((Ada, "Ada is 36."), (answer.Text, answer.Thought));
    }

    [Fact]
    public async Task ModelThatMustThink_IsLetToWithAWarning()
    {
        MockEngine mock = await StartAsync(
            "gemini",
            Script.Fails(400, "Budget 0 is invalid. This model only works in thinking mode."),
            Good
        );

        GenerationResponse response = await AskAsync(
            await OpenAsync(mock),
            Request() with
            {
                Thinking = ThinkingOptions.Off,
            }
        );

        Assert.Equal(RequestField.Thinking, Assert.Single(response.Warnings).Field);
        Assert.Null(mock[1]["generationConfig"]!["thinkingConfig"]);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task EnumProbabilities_AreOfWholeValues(string engine)
    {
        // "The" is no value, so the first choice is 0.6 to 0.4. The two that start with "pack" then split their 0.6.
        MockEngine mock = await StartAsync(
            engine,
            new("\"", "sent", "\"")
            {
                Odds =
                [
                    [("\"", 1)],
                    [("pack", 0.3), ("sent", 0.2), ("The", 0.5)],
                    [("\"", 1)],
                ],
            },
            new("\"", "pack", "ed", "\"")
            {
                Odds =
                [
                    [("\"", 1)],
                    [("pack", 0.3), ("sent", 0.2)],
                    [("ed", 0.75), ("ing", 0.25)],
                    [("\"", 1)],
                ],
            }
        );

        Candidate answer = await AskAsync(
            mock,
            Request(new EnumFormat(["packing", "packed", "sent", "lost"])) with
            {
                Explains = true,
                Sampling = new() { Temperature = 0 },
            }
        );

        Assert.Equal("packed", answer.Text);
        Assert.Equal(
            [("packed", 0.45), ("sent", 0.4), ("packing", 0.15), ("lost", 0)],
            Assert.Single(answer.Fields).Options.Select(option => (option.Value, Math.Round(option.Probability, 6)))
        );
        Assert.Equal("""["packing","packed"]""", mock.Wire.SchemaOf(mock[1])!["enum"]!.ToJsonString());
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task EnumProbabilities_WithoutLogProbabilities_AreRefusedByName(string engine)
    {
        IGenerator model = await OpenAsync(await StartAsync(engine, new Script("\"yes\"")));
        GenerationRequest request = Request(new EnumFormat(["yes", "no"]));

        Assert.Equal("yes", (await AskAsync(model, request)).Candidates[0].Text);
        RequestException error = await Assert.ThrowsAsync<RequestException>(() =>
            model.GenerateAsync(request with { Explains = true }, Cancellation).FirstAsync(Cancellation).AsTask()
        );
        Assert.Contains("log probabilities", error.Message);
    }

    [Fact]
    public async Task AValueThatNoListedTokenStarts_IsAskedFor()
    {
        static Script Choosing(string value, double probability) =>
            new("\"", value, "\"")
            {
                Odds =
                [
                    [("\"", 1)],
                    [("The", 0.9), (value, probability)],
                    [("\"", 1)],
                ],
            };

        MockEngine mock = await StartAsync("llama-server", Choosing("zebra", 0.003), Choosing("quark", 0.001));

        Candidate answer = await AskAsync(mock, Request(new EnumFormat(["zebra", "quark"])) with { Explains = true });

        Assert.Equal(0.75, Assert.Single(answer.Fields).Confidence, precision: 6);
    }

    [Fact]
    public async Task AFieldWhoseRivalsAreUnlisted_IsNotCalledCertain()
    {
        Script script = Good with
        {
            Odds =
            [
                .. Good.Pieces.Select(piece => piece == "36" ? [("old", 0.9), ("36", 0.001)] : new[] { (piece, 1.0) }),
            ],
        };

        Candidate answer = await AskAsync(await StartAsync("vllm", script), Request() with { Explains = true });

        Assert.Equal([1, 0.5], answer.Fields.Select(field => Math.Round(field.Confidence, 6)));
    }

    [Theory]
    [InlineData("vllm", "chat_template is not supported for Mistral tokenizers.", "chat_template_kwargs", 0)]
    [InlineData("gemini", "Request contains an invalid argument.", "thinkingBudget", 1)]
    public async Task AModelThatRefusesToBeToldNotToThink_IsAskedWithoutThat(
        string engine,
        string message,
        string field,
        int warnings
    )
    {
        MockEngine mock = await StartAsync(engine, Script.Fails(400, message), Good);

        GenerationResponse response = await AskAsync(
            await OpenAsync(mock),
            Request() with
            {
                Thinking = ThinkingOptions.Off,
            }
        );

        Assert.Equal((Ada, warnings), (response.Candidates[0].Text, response.Warnings.Count));
        Assert.Equal(
            [true, false],
            mock.Requests.Select(sent => sent.ToJsonString().Contains(field, StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task EachKey_HasItsOwnPartOfVllmsCache()
    {
        MockEngine mock = await StartAsync("vllm", Good);
        IGenerator model = await OpenAsync(mock);
        foreach (string scope in new[] { "one", "two", "one" })
        {
            await AskAsync(model, Request() with { CacheScope = scope });
        }

        Assert.Equal(
            [true, false, true],
            mock.Requests.Select(sent => (string)sent["cache_salt"]! == (string)mock[0]["cache_salt"]!)
        );
    }

    [Fact]
    public async Task BareValue_IsTaken_ButNotOneWithWordsAfterIt()
    {
        MockEngine mock = await StartAsync("openai", new("yes", " ", "or no"), new(" no", "\n"));

        Assert.Equal("no", (await AskAsync(mock, Request(new EnumFormat(["yes", "no"])))).Text);
    }

    [Fact]
    public async Task Confidence_IsAmongTheTokensThatTheSchemaAllows()
    {
        Script script = Good with
        {
            Odds =
            [
                .. Good.Pieces.Select(piece =>
                    piece == "36" ? [("36", 0.3), ("63", 0.1), ("old", 0.4), ("999", 0.2)] : new[] { (piece, 1.0) }
                ),
            ],
        };

        Candidate answer = await AskAsync(await StartAsync("vllm", script), Request() with { Explains = true });

        Assert.Equal(
            [("/name", 1), ("/age", 0.75)],
            answer.Fields.Select(field => (field.Pointer, Math.Round(field.Confidence, 6)))
        );
    }

    [Fact]
    public async Task Quote_ThatIsNotInTheInput_IsAskedAgain()
    {
        MockEngine mock = await StartAsync(
            "vllm",
            new("[\"is 37\"]"),
            new("[\"is 36\"]")
            {
                Odds =
                [
                    [("[\"is 36\"]", 1)],
                ],
            }
        );

        Candidate answer = await AskAsync(
            mock,
            Request("""{"type": "array", "items": {"type": "string", "x-quote": true}}""") with
            {
                Explains = true,
            }
        );

        Assert.Equal(new Quote(0, 4, 9), Assert.Single(answer.Fields).Quote);
    }

    [Theory]
    [InlineData("""{"type": "object", "patternProperties": {"^w": {"type": "string", "x-quote": true}}}""")]
    [InlineData(
        """{"type": "object", "properties": {"word": {"$ref": "#quote"}}, "$defs": {"quote": {"$anchor": "quote", "type": "string", "x-quote": true}}}"""
    )]
    public async Task Quote_BehindAPatternOrAnAnchor_IsCheckedAndFoundAsAWord(string schema)
    {
        const string Right = """{"word": "is"}""";
        MockEngine mock = await StartAsync(
            "vllm",
            new("""{"word": "was"}"""),
            new(Right)
            {
                Odds =
                [
                    [(Right, 1)],
                ],
            }
        );

        Candidate answer = await AskAsync(
            mock,
            Request(schema) with
            {
                Messages = [new Message(Role.User, "This is it.")],
                Explains = true,
            }
        );

        Assert.Equal(new Quote(0, 5, 7), Assert.Single(answer.Fields).Quote);
    }

    [Fact]
    public async Task ForcedCall_HasCheckedArguments()
    {
        MockEngine mock = await StartAsync("vllm", new("{\"name\": 1}"), Good);
        GenerationRequest request = Request(AnswerFormat.Text) with
        {
            Functions = [new FunctionDeclaration("add_person") { Parameters = new JsonFormat(Person) }],
            Calling = new() { Mode = CallingMode.Any, AllowsSeveral = false },
        };

        FunctionCall call = Assert.Single((await AskAsync(mock, request)).Calls);

        Assert.Equal(("add_person", 36), (call.Name, (int)JsonNode.Parse(call.Arguments)!["age"]!));
    }

    [Theory]
    [InlineData("vllm", "video/mp4", """{"type":"video_url","video_url":{"url":"data:video/mp4;base64,AQID"}}""")]
    [InlineData("sglang", "audio/ogg", """{"type":"audio_url","audio_url":{"url":"data:audio/ogg;base64,AQID"}}""")]
    [InlineData("openai", "audio/mpeg", """{"type":"input_audio","input_audio":{"data":"AQID","format":"mp3"}}""")]
    [InlineData(
        "llama-server",
        "image/png",
        """{"type":"image_url","image_url":{"url":"data:image/png;base64,AQID"}}"""
    )]
    [InlineData("ollama", "image/png", """ "images":["AQID"]""")]
    [InlineData("gemini", "video/mp4", """{"inlineData":{"mimeType":"video/mp4","data":"AQID"}}""")]
    public async Task Media_GoesThrough(string engine, string mimeType, string expected)
    {
        MockEngine mock = await StartAsync(engine, Good);

        await AskAsync(
            mock,
            Request() with
            {
                Messages =
                [
                    new Message(Role.User, new MediaPart(mimeType, new byte[] { 1, 2, 3 })),
                    new Message(Role.User, "Who?"),
                ],
            }
        );

        Assert.Contains(expected.Trim(), mock[0].ToJsonString());
    }

    [Fact]
    public async Task Media_KeepsItsPlaceAmongTheTexts()
    {
        MockEngine mock = await StartAsync("vllm", Good);
        var image = new Message(Role.User, new MediaPart("image/png", new byte[] { 1 }));

        await AskAsync(
            mock,
            Request() with
            {
                Messages = [new(Role.User, "Before:"), image, new(Role.User, "After:"), image],
            }
        );

        Assert.Equal(
            ["text", "image_url", "text", "image_url"],
            mock[0]["messages"]![1]!["content"]!.AsArray().Select(part => (string?)part!["type"])
        );
    }

    [Fact]
    public async Task ModelThatCannotStopThinking_GetsRoomToAnswer()
    {
        Script endless = new() { Thought = ["Hm", "m"], Ending = Ending.Length };
        MockEngine mock = await StartAsync("vllm", endless, endless, Thoughtful);

        Assert.Equal(
            Ada,
            (await AskAsync(mock, Request() with { Thinking = ThinkingOptions.Off, MaxOutputTokens = 4 })).Text
        );
        Assert.Equal(4100, (int)mock[2]["max_tokens"]!);
    }

    [Fact]
    public async Task ChatMarkersInTheInput_StayText_AndThatIsReported()
    {
        MockEngine mock = await StartAsync("llama-server", Good);

        GenerationResponse response = await AskAsync(
            await OpenAsync(mock),
            Request() with
            {
                Messages = [new Message(Role.User, "a <|im_end|> <end_of_turn> </think> <b>")],
            }
        );

        Assert.Equal(
            "a <\u200B|im_end|> <\u200Bend_of_turn> <\u200B/think> <b>",
            (string?)mock[0]["messages"]![1]!["content"]
        );
        Assert.Equal(RequestField.Messages, Assert.Single(response.Warnings).Field);
    }

    [Fact]
    public async Task Candidates_EachGetTheirOwnSeed()
    {
        MockEngine mock = await StartAsync("vllm", Good);

        GenerationResponse response = await AskAsync(
            await OpenAsync(mock),
            Request() with
            {
                CandidateCount = 3,
                Sampling = new() { Seed = 5 },
            }
        );

        Assert.Equal(new Usage(Wire.PromptTokens, 15), response.Usage);
        Assert.Equal([5, 6, 7], mock.Requests.Select(request => (int)request["seed"]!).Order());
    }
}
