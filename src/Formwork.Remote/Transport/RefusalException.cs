using System.Text.RegularExpressions;

namespace Formwork.Remote.Transport;

/// <summary>A server turned a request down, and would do so again. The message is the server's own.</summary>
internal sealed partial class RefusalException(string server, int status, string message) : Exception(message)
{
    public int Status => status;

    /// <summary>No two engines share a code for the cause, so their words must tell.</summary>
    public bool IsAboutContext => IsAboutRequest && Context().IsMatch(Message);

    public bool IsAboutSchema => IsAboutRequest && !IsAboutContext && Schema().IsMatch(Message);

    public bool IsAboutThinking => IsAboutRequest && Thinking().IsMatch(Message);

    /// <summary>vLLM lays out Mistral's prompts without a template, and refuses variables for one.</summary>
    public bool IsAboutTemplate => IsAboutRequest && Message.Contains("chat_template", StringComparison.Ordinal);

    // Gemini answers a wrong key with 400.
    public bool IsAboutKey => status is 401 or 403 || Message.Contains("API key", StringComparison.OrdinalIgnoreCase);

    private bool IsAboutRequest => !IsAboutKey && status is 400 or 413 or 422 or 500 or 501;

    /// <summary>
    /// Whether a status is a refusal. llama-server and Ollama answer some of a request's faults with 500.
    /// </summary>
    public static bool Is(int status, string message) =>
        status is (< 500 and not (408 or 429)) or 501 || (status == 500 && Lasting().IsMatch(message));

    /// <summary>The error for whoever can mend it: the caller, or the operator.</summary>
    public Exception Explain() =>
        this switch
        {
            { IsAboutKey: true } => new ModelException(
                $"{server} wants a valid key. Put it in {RemoteOptions.KeyVariable}. It said: {Message}"
            ),
            { IsAboutRequest: false } => new ModelException(
                $"{server} answered {status}. Check the URL and the model's name. It said: {Message}"
            ),
            { IsAboutContext: true } => new RequestException(
                RequestField.Messages,
                $"The prompt does not fit the remote model's context. Shorten it. The server said: {Message}"
            ),
            _ when Message.Contains("logprob", StringComparison.OrdinalIgnoreCase) => new RequestException(
                RequestField.Logprobs,
                $"This needs log probabilities, which the remote model does not give. The server said: {Message}"
            ),
            _ => new RequestException(RequestField.Messages, $"The remote server refused the request: {Message}"),
        };

    [GeneratedRegex(
        "context (size|length|window)|maximum context|input token count|too long|max_model_len|in the context of|tokens'? is too large",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Context();

    [GeneratedRegex(
        "schema|grammar|format|regex|pattern|constraint|structured|guided|samplers",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Schema();

    [GeneratedRegex("think|reasoning|budget", RegexOptions.IgnoreCase)]
    private static partial Regex Thinking();

    [GeneratedRegex(
        "schema error|schema conversion|invalid json schema|grammar|not supported",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Lasting();
}
