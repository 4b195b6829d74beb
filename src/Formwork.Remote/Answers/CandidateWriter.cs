using System.Threading.Channels;
using Formwork.Remote.Engines;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Answers;

/// <summary>
/// Gets one valid answer from an engine. After a miss it asks again with the fault. Once text has gone out it can only
/// go on from that text.
/// </summary>
internal sealed partial class CandidateWriter
{
    /// <summary>
    /// The tokens added for a model that thinks although it was told not to, so that it gets as far as an answer.
    /// </summary>
    private const int UnwantedThought = 4096;

    private readonly Engine _engine;
    private readonly RemotePlan _plan;
    private readonly int _index;
    private readonly ChannelWriter<GenerationEvent?> _events;
    private readonly CandidateThought _thought;

    // The question without any talk of a miss.
    private Question _question;
    private CheckedText _answer;
    private int _rung;
    private bool _wasSchemaRefused;
    private int _sent;
    private int _tokens;
    private bool _isAccepted;

    /// <param name="engine">What is asked.</param>
    /// <param name="plan">The request.</param>
    /// <param name="index">The candidate's index.</param>
    /// <param name="events">
    /// Gets the candidate's events, and before them a null as soon as the request can no longer be refused.
    /// </param>
    public CandidateWriter(Engine engine, RemotePlan plan, int index, ChannelWriter<GenerationEvent?> events)
    {
        (_engine, _plan, _index, _events) = (engine, plan, index, events);
        _thought = new CandidateThought(index, plan.Request.Thinking.IncludeThoughts, Send);
        _question = plan.Question with
        {
            Avoided = [],
            Sampling = plan.Question.Sampling with { Seed = unchecked(plan.Question.Sampling.Seed + index) },
        };
        _answer = new CheckedText(plan.Format, plan.Request);
    }

    public async Task<Usage> WriteAsync(CancellationToken cancellationToken)
    {
        Func<Question, Question> amend = question => question;
        for (int attempt = 1; ;)
        {
            var reply = new Attempt(amend(_question) with { Schema = _plan.Format?.SchemaAt(_rung) });
            reply.Tokens.AddRange(_earlierTokens);
            try
            {
                await ReadAsync(reply, cancellationToken).ConfigureAwait(false);
            }
            catch (Exception fault) when (fault is RefusalException or BusyException && IsOpenAfterLoop)
            {
                // An engine that will not go on leaves the answer to be closed.
                reply.Break = fault.Message;
            }
            catch (RefusalException refusal)
            {
                if (reply.Pieces == 0 && TryAskForLess(refusal, reply.Question))
                {
                    continue;
                }

                throw Late(refusal.Explain());
            }
            catch (BusyException busy)
            {
                throw Late(busy);
            }

            bool hasOnlyThought =
                _answer.Length == 0
                && !_thought.HasEnded
                && _thought.Tokens > 0
                && (reply.IsThoughtCut || reply.Finish == FinishReason.MaxTokens);
            EndThought(reply);
            if (hasOnlyThought && !_engine.KeepsBudget)
            {
                continue;
            }

            if (GoOnAfterLoop(reply) is { } goOn)
            {
                amend = goOn;
                continue;
            }

            bool isLeftOpen = IsOpenAfterLoop && (reply.HasLooped || reply.Finish != FinishReason.MaxTokens);
            if ((isLeftOpen ? CloseAfterLoop(reply, attempt < _plan.Attempts) : Judge(reply)) is not { } miss)
            {
                return await FinishAsync(reply, attempt, cancellationToken).ConfigureAwait(false);
            }

            if (_sent > 0 && !_engine.Continues)
            {
                throw new ModelException(
                    $"{miss.Fault} A part of the answer was already sent, and {_engine.Model.Kind.Name} "
                        + "cannot go on from it. Ask without streaming, so that a miss is asked again."
                );
            }

            amend =
                attempt++ < _plan.Attempts
                    ? Amend(reply, miss)
                    : throw new ModelException(
                        $"{_engine.Model.Name} gave no valid answer in {_plan.Attempts} "
                            + $"{(_plan.Attempts == 1 ? "attempt" : "attempts")}. {miss.Fault}"
                            + (
                                reply.Break is null
                                    ? $" Use a stronger model or a simpler schema, or raise {Setting.RemoteAttempts}."
                                    : ""
                            )
                    );
        }
    }

    /// <summary>Asks for the rest of an answer, whose start has taken some tokens.</summary>
    private static Question GoingOn(Question question, string start, int spent) =>
        question with
        {
            Start = question.Start + start,
            Thinking = ThinkingOptions.Off,
            MaxTokens = question.MaxTokens is int limit ? Math.Max(limit - spent, 1) : null,
        };

    /// <summary>Gives up the part of a question that a refusal is about, where the promises hold without it.</summary>
    private bool TryAskForLess(RefusalException refusal, Question asked)
    {
        if (refusal.IsAboutContext && _engine.RefusesSpareTokens && _question.MaxTokens is int limit)
        {
            _question = _question with { MaxTokens = null };
            _plan.Warn(
                _plan.Request.MaxOutputTokens is null
                    ? []
                    :
                    [
                        new(
                            RequestField.MaxOutputTokens,
                            $"The token limit is what the prompt leaves of the context, which is less than {limit}."
                        ),
                    ]
            );
        }
        else if (refusal.IsAboutSchema && asked.Schema is not null)
        {
            (_rung, _wasSchemaRefused) = (_rung + 1, true);
        }
        else if (refusal.IsAboutTemplate && _question is { Thinking: not null, SetsTemplateSwitch: true })
        {
            // Such a model has no template, and so no switch that would have had an effect.
            _question = _question with { SetsTemplateSwitch = false };
        }
        else if (_question.Thinking is not null && _engine.MayBeAboutThinking(refusal, asked))
        {
            _question = _question with { Thinking = null };
            _plan.Warn(
                new RequestWarning(
                    RequestField.Thinking,
                    $"The model thinks as it likes, since the server refused the setting: {refusal.Message}"
                )
            );
        }
        else
        {
            return false;
        }

        return true;
    }

    /// <summary>Later attempts are shown the thought, and do not think again.</summary>
    private void EndThought(Attempt reply)
    {
        _thought.End(hasAnswerBegun: false);
        if (reply.ThoughtPieces > 0 && !_engine.KeepsBudget && _question.Thinking != ThinkingOptions.Off)
        {
            _question = _question.Adding(
                $"Your reasoning so far:\n{_thought.Text}\n\nNow give your final answer, without more reasoning."
            ) with
            {
                Thinking = ThinkingOptions.Off,
                MaxTokens = _question.MaxTokens is int limit ? Math.Max(limit - _thought.Tokens, 1) : null,
            };
        }
    }

    /// <summary>Null if the answer stands, once it has been closed at the token limit.</summary>
    private Miss? Judge(Attempt reply)
    {
        if (!_answer.IsClosed && (reply.Break ?? reply.Refused) is not null)
        {
            return reply.Break is { } cause
                ? new Miss(cause)
                : Miss.At(_plan.Format!, _answer.ToString(), reply.Refused);
        }

        if (reply.Finish == FinishReason.MaxTokens && !_answer.IsClosed)
        {
            // An answer that is all Formwork's would be no answer of the model's.
            if (_answer.Length == 0 && (_plan.Format is not null || reply.ThoughtTokens > 0))
            {
                return new Miss("The token limit was reached before the answer began.");
            }

            reply.ClosedAt = !_answer.IsComplete && _plan.Format is not null ? _answer.Length : null;
            if (!_answer.TryClose())
            {
                return new Miss("The answer reached the token limit far from any valid ending.");
            }
        }
        else if (!_answer.IsComplete && _question.Stops.Count == 0)
        {
            return _answer.Length == 0 ? Miss.Empty : Miss.At(_plan.Format!, _answer.ToString(), refused: null);
        }

        return _plan.Format is null ? null : RemoteNotes.FindMisquote(_plan.Format, _plan.Input, _answer.ToString());
    }

    /// <summary>Prepares the next attempt, and gives what changes in its question.</summary>
    private Func<Question, Question> Amend(Attempt reply, Miss miss)
    {
        _question = _question with
        {
            Sampling = _question.Sampling with { Seed = unchecked(_question.Sampling.Seed + ushort.MaxValue) },
        };
        if (_sent > 0)
        {
            _answer.AppendForced();
            (string start, int spent) = (_answer.ToString(), _tokens);
            return question =>
                GoingOn(
                    reply.Break is null ? question.Adding(miss.Advice("Avoid that fault.")) : question,
                    start,
                    spent
                );
        }

        if (
            reply is { Finish: FinishReason.MaxTokens, ThoughtTokens: > 0 }
            && _answer.Length == 0
            && (_plan.Question.Thinks == false || reply.Question.Thinks == false)
        )
        {
            _question = _question with
            {
                MaxTokens = _question.MaxTokens is int limit
                    ? Math.Max(limit, unchecked(limit + UnwantedThought))
                    : null,
            };
        }

        // An engine that cannot build a schema's grammar may go on without any, and not say so.
        _rung = reply.Refused is not null && _answer.Length == 0 ? Math.Max(_rung, _plan.Format!.LastRung) : _rung;
        (_answer, _tokens, _earlierTokens) = (new CheckedText(_plan.Format, _plan.Request), 0, []);
        string wrong = reply.Text.ToString();
        return question =>
            reply.Break is not null
                ? question
                : (
                    string.IsNullOrWhiteSpace(wrong) || question.Turns[^1].Role == Role.Model
                        ? question
                        : question with
                        {
                            Turns = [.. question.Turns, new Message(Role.Model, wrong)],
                        }
                ).Adding(miss.Advice("Write the whole answer again, correctly, and nothing else."));
    }

    /// <summary>After the first event, only a <see cref="ModelException"/> may come.</summary>
    private Exception Late(Exception fault) =>
        _isAccepted && fault is not ModelException ? new ModelException(fault.Message, fault) : fault;

    private void Send(GenerationEvent? item)
    {
        _isAccepted = true;
        _events.TryWrite(item);
    }
}
