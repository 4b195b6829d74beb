namespace Formwork.Constraints.Shapes;

/// <summary>
/// Expands everything that a value can reach, and finds what is satisfiable and how short it can be. Costs start
/// as impossible and only fall, so a recursion with no way out stays impossible.
/// </summary>
internal static class Solver
{
    /// <summary>Gives the vertices that the root reaches, each after those that it leads to, cycles apart.</summary>
    public static (List<Vertex> Vertices, int ShapeCount) Solve(Node root, Algebra algebra)
    {
        var (order, edges) = Explore(root, algebra);
        do
        {
            MeasureAll(order, edges, algebra);
        } while (UniqueItems.RuleOutShortages(order, algebra));

        int shapeCount = 0;
        foreach (Vertex vertex in order)
        {
            vertex.Finish(algebra);
            if (vertex is Shape shape)
            {
                shape.Id = shapeCount++;
            }
        }

        return (order, shapeCount);
    }

    private static (List<Vertex> Order, long Edges) Explore(Node root, Algebra algebra)
    {
        List<Vertex> order = new(32);
        var path = new Step[12];
        long edges = 0;
        root.IsReached = true;
        path[0] = new() { Vertex = root, Targets = root.Prepare(algebra) };
        for (int depth = 0; depth >= 0;)
        {
            ref Step step = ref path[depth];
            if (step.Next == step.Targets.Length)
            {
                order.Add(step.Vertex);
                edges += step.Targets.Length + step.Vertex.TableSize;
                depth--;
            }
            else if (step.Targets[step.Next++] is { IsReached: false } target)
            {
                target.IsReached = true;
                if (++depth == path.Length)
                {
                    Array.Resize(ref path, 2 * depth);
                }

                path[depth] = new() { Vertex = target, Targets = target.Prepare(algebra) };
            }
        }

        return (order, edges);
    }

    private static void MeasureAll(List<Vertex> order, long edges, Algebra algebra)
    {
        foreach (Vertex vertex in order)
        {
            vertex.Cost = Costs.Impossible;
        }

        for (bool changed = true; changed;)
        {
            changed = false;
            algebra.Spend(edges / 8);
            foreach (Vertex vertex in order)
            {
                long cost = vertex.Measure();
                changed |= cost != vertex.Cost;
                vertex.Cost = cost;
            }
        }
    }

    private struct Step
    {
        public Vertex Vertex;
        public Vertex[] Targets;
        public int Next;
    }
}
