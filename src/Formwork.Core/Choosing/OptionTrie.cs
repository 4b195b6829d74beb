namespace Formwork.Choosing;

/// <summary>The tokens of some options, with their common beginnings merged. It never changes once built.</summary>
internal sealed class OptionTrie
{
    /// <summary>
    /// Stands in for a token where an option must be told from a longer one: it is any token that ends a value.
    /// </summary>
    public const int End = -1;

    public const int Root = 0;

    private readonly int[] _respelled;

    /// <param name="tails">Each option's tokens, and then those of the second spellings. No two are the same.</param>
    /// <param name="needsEnd">For each of them, whether its text is the beginning of another's.</param>
    /// <param name="respelled">
    /// The options that have a second spelling, which counts only if the model is sure of it.
    /// </param>
    public OptionTrie(int[][] tails, bool[] needsEnd, int[] respelled)
    {
        _respelled = respelled;
        Tails = tails;
        Leaves = new int[tails.Length];
        Nodes.Add(new Node(End, Parent: -1, Depth: 0, Option: 0));
        for (int option = 0; option < tails.Length; option++)
        {
            int node = Root;
            foreach (int token in needsEnd[option] ? [.. Tails[option], End] : Tails[option])
            {
                int child = Nodes[node].Children.FindIndex(index => Nodes[index].Token == token);
                if (child < 0)
                {
                    Nodes[node].Children.Add(Nodes.Count);
                    Nodes.Add(new Node(token, node, Nodes[node].Depth + 1, option));
                }

                node = child < 0 ? Nodes.Count - 1 : Nodes[node].Children[child];
            }

            Leaves[option] = node;
        }
    }

    public int[][] Tails { get; }

    /// <summary>Each spelling's last node.</summary>
    public int[] Leaves { get; }

    /// <summary>A parent comes before its children.</summary>
    public List<Node> Nodes { get; } = [];

    /// <summary>The option that one of <see cref="Tails"/> spells.</summary>
    public int OptionOf(int spelling) =>
        spelling - (Tails.Length - _respelled.Length) is >= 0 and int second ? _respelled[second] : spelling;

    /// <summary>The tokens from the root to a node that has children.</summary>
    public ReadOnlyMemory<int> PathTo(int node) => Tails[Nodes[node].Option].AsMemory(0, Nodes[node].Depth);

    /// <summary>A token, and one of the options that run through it.</summary>
    internal sealed record Node(int Token, int Parent, int Depth, int Option)
    {
        public List<int> Children { get; } = [];
    }
}
