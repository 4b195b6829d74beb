namespace Formwork.Constraints.Matching;

/// <summary>
/// A trie of the strings that might be forbidden as repeats. It only tells a mask where to look again, and the
/// machine decides; so a string too many does no harm, and none is ever taken out.
/// </summary>
internal sealed class WrittenTexts
{
    public const int Root = 0;
    public const int None = -1;

    private Entry[] _entries = [];
    private int _count;

    public bool IsEmpty => _count == 0;

    public int CharacterOf(int node) => _entries[node].Character;

    public int FirstChild(int node) => _entries[node].FirstChild;

    public int NextSibling(int node) => _entries[node].NextSibling;

    public bool EndsText(int node) => _entries[node].EndsText;

    public void Add(ReadOnlySpan<int> text)
    {
        int node = IsEmpty ? Append(0, None) : Root;
        foreach (int character in text)
        {
            int child = Child(node, character);
            if (child == None)
            {
                child = Append(character, FirstChild(node));
                _entries[node].FirstChild = child;
            }

            node = child;
        }

        _entries[node].EndsText = true;
    }

    public int Find(ReadOnlySpan<int> prefix)
    {
        int node = IsEmpty ? None : Root;
        for (int i = 0; i < prefix.Length && node != None; i++)
        {
            node = Child(node, prefix[i]);
        }

        return node;
    }

    public void Clear() => _count = 0;

    public void CopyFrom(WrittenTexts source)
    {
        _count = source._count;
        Stacks.Copy(source._entries, ref _entries, _count);
    }

    private int Child(int node, int character)
    {
        int child = FirstChild(node);
        while (child != None && CharacterOf(child) != character)
        {
            child = NextSibling(child);
        }

        return child;
    }

    private int Append(int character, int sibling)
    {
        Stacks.At(ref _entries, _count) = new Entry
        {
            Character = character,
            FirstChild = None,
            NextSibling = sibling,
        };
        return _count++;
    }

    private struct Entry
    {
        public int Character;
        public int FirstChild;
        public int NextSibling;
        public bool EndsText;
    }
}
