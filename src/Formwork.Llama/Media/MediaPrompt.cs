using Formwork.Prompts;

namespace Formwork.Llama.Media;

/// <summary>The pictures and sounds of one prompt, on their way from its conversation to its tokens.</summary>
internal sealed class MediaPrompt
{
    /// <summary>What stands for one in the text. Nobody can guess it, so no user's text has it.</summary>
    public static readonly string Slot = $"media{Guid.NewGuid():N}";

    private readonly MediaShelf? _shelf;
    private readonly List<MediaShelf.Item> _items = [];
    private int _placed;

    /// <exception cref="RequestException">The model does not take them, or they alone fill its context.</exception>
    public MediaPrompt(Conversation conversation, MediaShelf? shelf, int contextSize)
    {
        _shelf = shelf;
        long tokens = 0;
        Conversation = MediaSlots.Fill(conversation, part =>
        {
            _items.Add(
                shelf?.Take(part, conversation.Scope)
                    ?? throw Refusal(
                        $"The model takes no {part.MimeType}. Give it a projector with {Setting.Projector}."
                    )
            );
            tokens += _items[^1].Tokens.Length;
            return tokens < contextSize
                ? Slot
                : throw Refusal(
                    $"The first {_items.Count} of the prompt's pictures and sounds have {tokens} tokens, and the context has "
                        + $"{contextSize}. Send fewer or smaller ones, or raise {Setting.ContextSize}."
                );
        });
    }

    /// <summary>The conversation with a <see cref="Slot"/> for each.</summary>
    public Conversation Conversation { get; }

    /// <summary>The tokens for the next slot.</summary>
    public int[] Next() => _placed++ < _items.Count ? _items[_placed - 1].Tokens : [];

    /// <exception cref="RequestException">The template left a slot out, or repeated one.</exception>
    public int[] Finish(int[] prompt)
    {
        if (_placed != _items.Count)
        {
            throw Refusal(
                $"The model's chat template shows {_placed} of the {_items.Count} pictures and sounds. Put each in a turn of the user's."
            );
        }

        if (_items.Count > 0)
        {
            _shelf!.Keep(prompt, [.. _items]);
        }

        return prompt;
    }

    private static RequestException Refusal(string message) => new(RequestField.Messages, message);
}
