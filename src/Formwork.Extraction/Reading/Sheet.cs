using System.Collections.Concurrent;
using System.Text;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Topics;

namespace Formwork.Extraction.Reading;

/// <summary>
/// The values that the topics of an outline have been given so far. Any number of threads may fill it in.
/// </summary>
internal sealed class Sheet(Outline outline)
{
    private readonly ConcurrentDictionary<Topic, Value> _values = [];

    // The one answer that all of the values are from, if there is one. It then stands as the model wrote it.
    private Value? _whole;

    public Outline Outline => outline;

    /// <summary>Null for a topic that has no value, and so no key.</summary>
    public Value? this[Topic topic]
    {
        get => _values.GetValueOrDefault(topic);
        set
        {
            _whole = null;
            if (value is null)
            {
                _values.TryRemove(topic, out _);
            }
            else
            {
                _values[topic] = value;
            }
        }
    }

    /// <summary>Sets a list that was put together item by item, unless it is empty or its schema refuses it.</summary>
    public bool TrySet(Topic list, Value value)
    {
        byte[] answer = Encoding.UTF8.GetBytes(Value.EmptyObject().With(list.Path, value).ToJson());
        return value.Items is [_, ..]
            && Interview.GrammarOf(outline.FormatOf([list])).Accepts(answer)
            && _values.TryAdd(list, value);
    }

    /// <summary>Takes the values of some topics from an answer that has them at their places.</summary>
    public void Fill(IEnumerable<Topic> topics, Value answer)
    {
        Topic[] filled = [.. topics];
        Array.ForEach(filled, topic => this[topic] = answer.At(topic.Path));
        _whole = filled.Length == outline.Topics.Count ? answer : _whole;
    }

    /// <summary>The whole answer, with its keys in the schema's order.</summary>
    public Value Assemble()
    {
        if (_whole is not null)
        {
            return _whole;
        }

        Value answer = outline.Topics.Aggregate(Value.EmptyObject(), (whole, topic) =>
            this[topic] is { } value ? whole.With(topic.Path, value) : whole
        );
        return outline.RequiredObjects.Aggregate(answer, (whole, path) =>
            whole.At(path) is null ? whole.With(path, Value.EmptyObject()) : whole
        );
    }
}
