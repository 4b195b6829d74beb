using Formwork.Formats;
using Formwork.Prompts;

namespace Formwork.Steps;

/// <summary>Makes the requests for the steps of a turn that are not its answer.</summary>
internal static class StepRequests
{
    /// <summary>
    /// The same prompt, bound by another format. The answer's format is still the one that is shown, so the model knows
    /// what it is working towards, and all steps share their start in the model's cache.
    /// </summary>
    public static GenerationRequest Aside(this GenerationRequest request, AnswerFormat format, int limit) =>
        request with
        {
            SystemInstruction = Conversations.Instruction(request, AnyModel.Compile(request.Format)),
            ShowsFormat = false,
            AnswerStart = "",
            Format = format,
            MaxOutputTokens = limit,
            Thinking = ThinkingOptions.Off,
            StopSequences = [],
            Logprobs = null,
            Explains = false,
            IsStreamed = false,
            CandidateCount = 1,
        };

    /// <summary>
    /// Describes the format after the turns, and not before them, so that requests with different formats share the
    /// model's reading of a kept prompt.
    /// </summary>
    public static GenerationRequest WithFormatLast(this GenerationRequest request) =>
        request is { ShowsFormat: true, Messages: [.., { Role: Role.User }] }
        && AnyModel.Compile(request.Format).Instruction is { } instruction
            ? request.Saying(Role.User, instruction) with
            {
                ShowsFormat = false,
            }
            : request;

    /// <summary>Adds a turn that is Formwork's own, and so no part of the input.</summary>
    public static GenerationRequest Saying(this GenerationRequest request, Role role, string text) =>
        request with
        {
            Messages = [.. request.Messages, new Message(role, text) { IsOutsideInput = true }],
        };

    /// <summary>
    /// For a prompt with a thought or a result in it. That would stay in the empty input, and the correction would
    /// cancel it out.
    /// </summary>
    public static GenerationRequest Uncorrected(this GenerationRequest request) =>
        request with
        {
            Sampling = request.Sampling with { CorrectsBias = false },
        };
}
