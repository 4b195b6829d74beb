namespace Formwork.Remote.Answers;

// Makes the last events of the reply that stands.
internal sealed partial class CandidateWriter
{
    private async Task<Usage> FinishAsync(Attempt reply, int attempts, CancellationToken cancellationToken)
    {
        (GenerationRequest request, RemoteFormat? format, string text) = (
            _plan.Request,
            _plan.Format,
            _answer.From(_sent)
        );
        List<PlacedToken>? placed =
            format is null || _question.Logprobs is null ? null : PlacedToken.Place(format, text, reply.Tokens);
        if (_question.Logprobs is not null && text.Length > 0 && (placed?.Count ?? reply.Tokens.Count) == 0)
        {
            throw Late(
                new RequestException(
                    RequestField.Logprobs,
                    $"Probabilities and confidence need log probabilities, and {_engine.Model.Kind.Name} sent "
                        + $"none for {_engine.Model.Name}. Use an engine and a model that give them."
                )
            );
        }

        IReadOnlyList<FieldNote>? notes = null;
        IEnumerable<TokenChoice> tokens = placed?.Select(token => token.Choice) ?? reply.Tokens;
        if (format?.Spellings is { } spellings)
        {
            OptionProbability[] options = request.Explains
                ? await WeighAsync(reply, text, placed!, cancellationToken).ConfigureAwait(false)
                : [];

            // The likeliest first token need not start the likeliest value.
            string value = request is { Explains: true, Sampling.Temperature: 0, Logprobs: null }
                ? options[0].Value
                : spellings[text];
            notes = request.Explains
                ? [new FieldNote("", options.First(option => option.Value == value).Probability) { Options = options }]
                : null;
            (text, tokens) = (value, value == text ? tokens : tokens.Where(token => token.Chosen.Text.Trim() != "\""));
        }
        else if (format is not null)
        {
            notes = request.Explains ? RemoteNotes.Explain(_plan, text, placed!) : null;
            text = _sent == 0 && request.Logprobs is null ? KeyOrder.Apply(format, text) : text;
        }

        SendText(
            text,
            request.Logprobs is int count
                ? [.. tokens.Select(token => token with { Top = [.. token.Top.Take(count)] })]
                : []
        );
        if (notes is not null)
        {
            Send(new FieldsExplained(_index, notes));
        }

        List<OverruledField> closed = reply.ClosedAt is int length
            ? RemoteNotes.FindOverruled(format!, _answer.ToString(), length)
            : [];
        List<OverruledField> overruled =
        [
            .. _answer.Loops,
            .. closed.Select(field =>
                reply.IsClosedAfterLoop && field.Cause == OverruleCause.CutShort
                    ? field with
                    {
                        Cause = OverruleCause.Loop,
                    }
                    : field
            ),
        ];
        bool isCut = reply.Finish == FinishReason.MaxTokens && (reply.WasClosed || !_answer.IsClosed);
        Send(
            new CandidateFinished(
                _index,
                isCut ? FinishReason.MaxTokens : FinishReason.Stop,
                Remarks(reply, attempts, overruled),
                _tokens
            )
            {
                Overruled = overruled,
                ThoughtTokens = _thought.Tokens,
            }
        );
        return new Usage(reply.Tally?.Prompt ?? 0, _tokens)
        {
            // The engine's cache is common to all callers, so its count would tell one what another has asked.
            CachedTokens = request.CacheScope.Length > 0 ? 0 : reply.Tally?.Cached ?? 0,
            ThoughtTokens = _thought.Tokens,
        };
    }

    private static string? Remarks(Attempt reply, int attempts, List<OverruledField> overruled)
    {
        string?[] remarks =
        [
            reply.IsClosedAfterLoop
                ? "The engine did not go on after a loop, so the answer has the shortest valid ending."
            : reply.WasClosed ? "The answer reached the token limit, and was closed with the shortest valid ending."
            : null,
            OverruledField.Describe(overruled),
            reply.Refused is null ? null : "The model wrote more after its answer, which was left out.",
            attempts > 1 ? $"It took {attempts} attempts to get a valid answer." : null,
        ];
        return string.Join(' ', remarks.OfType<string>()) is { Length: > 0 } all ? all : null;
    }

    private async Task<OptionProbability[]> WeighAsync(
        Attempt reply,
        string answer,
        List<PlacedToken> placed,
        CancellationToken cancellationToken
    )
    {
        try
        {
            // After a thought, the question that holds it stands in for the one that led to it.
            return await new EnumOdds(_engine, _plan.Format!, reply.ThoughtPieces > 0 ? _question : reply.Question)
                .WeighAsync(answer, placed, cancellationToken)
                .ConfigureAwait(false);
        }
        catch (BusyException busy)
        {
            throw Late(busy);
        }
    }
}
