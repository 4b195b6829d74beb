namespace Formwork.Constraints.Shapes;

/// <summary>
/// Looks into an object's or an array's values while it is still being expanded, to drop impossible alternatives
/// before they multiply. It gives up where it would meet a node that is under way.
/// </summary>
internal sealed class Emptiness(Algebra algebra)
{
    /// <summary>Real alternatives differ within a few levels.</summary>
    private const int MaxDepth = 16;

    private readonly Stack<Node> _pending = [];
    private readonly HashSet<Node> _visited = [];
    private int _depth;

    public bool IsLooking => _depth > 0;

    public bool IsSure(Node node)
    {
        if (node.IsSurelyEmpty is bool known)
        {
            return known;
        }

        if (Peek(node) is not { } shapes)
        {
            return false;
        }

        _depth++;
        node.IsSurelyEmpty = false;
        bool isEmpty = Array.TrueForAll(shapes, shape => shape.IsSurelyEmpty(algebra));
        node.IsSurelyEmpty = isEmpty;
        _depth--;
        return isEmpty;
    }

    /// <summary>A node's alternatives, or null if they cannot be had yet.</summary>
    public Shape[]? Peek(Node node)
    {
        if (_depth >= MaxDepth || !CanExpand(node))
        {
            return null;
        }

        _depth++;
        Shape[] shapes = algebra.Expand(node);
        _depth--;
        return shapes;
    }

    private bool CanExpand(Node start)
    {
        _visited.Clear();
        _pending.Clear();
        _pending.Push(start);
        while (_pending.TryPop(out Node? node))
        {
            algebra.Spend(1);
            if (node.IsExpanding)
            {
                return false;
            }

            if (node.Expansion is null && _visited.Add(node))
            {
                foreach (Node operand in node.Operands)
                {
                    _pending.Push(operand);
                }
            }
        }

        return true;
    }
}
