using Microsoft.Extensions.AI;

namespace Formwork;

/// <summary>
/// What a request can ask of Formwork beyond <see cref="ChatOptions"/>. It goes wherever those go, through middleware
/// too.
/// </summary>
public sealed class FormworkChatOptions : ChatOptions
{
    /// <summary>Makes the default options.</summary>
    public FormworkChatOptions() { }

    private FormworkChatOptions(FormworkChatOptions other)
        : base(other) =>
        (CorrectsBias, ThinkingBudget, ReadsUrls, OnOverruled) = (
            other.CorrectsBias,
            other.ThinkingBudget,
            other.ReadsUrls,
            other.OnOverruled
        );

    /// <summary>
    /// Whether a choice among listed values is corrected for what the model would say of an empty input, as it is by
    /// default.
    /// </summary>
    public bool CorrectsBias { get; set; } = true;

    /// <summary>
    /// The most tokens that the model thinks for, in place of <see cref="ReasoningOptions.Effort"/>: 0 for none, or -1
    /// to leave it to the model.
    /// </summary>
    public int? ThinkingBudget { get; set; }

    /// <summary>Whether the public URLs in the user's messages are read, and shown to the model.</summary>
    public bool ReadsUrls { get; set; }

    /// <summary>
    /// Is told of each value that is not what the model meant to write, before the call returns. What it throws, the
    /// call throws.
    /// </summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public Action<OverruledValue>? OnOverruled { get; set; }

    /// <inheritdoc/>
    public override ChatOptions Clone() => new FormworkChatOptions(this);
}
