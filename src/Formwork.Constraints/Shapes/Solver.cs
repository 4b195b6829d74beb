namespace Formwork.Constraints.Shapes;

/// <summary>
/// Expands everything that a value can reach, and finds what is satisfiable and how short it can be. Costs start
/// as impossible and only fall, so a recursion with no way out stays impossible.
/// </summary>
internal static class Solver
{
    /// <summary>Gives the vertices that the root reaches, each after those that it leads to, cycles apart.</summary>
    public static List<Vertex> Solve(Node root, Algebra algebra)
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

        return order;
    }

    private static (List<Vertex> Order, long Edges) Explore(Node root, Algebra algebra)
    {
        List<Vertex> order = [];
        Stack<(Vertex Vertex, Vertex[] Targets, int Next)> path = [];
        long edges = 0;
        root.IsReached = true;
        path.Push((root, root.Prepare(algebra), 0));
        while (path.TryPop(out var step))
        {
            while (step.Next < step.Targets.Length && step.Targets[step.Next].IsReached)
            {
                step.Next++;
            }

            if (step.Next == step.Targets.Length)
            {
                order.Add(step.Vertex);
                edges += step.Targets.Length + step.Vertex.TableSize;
                continue;
            }

            Vertex target = step.Targets[step.Next];
            target.IsReached = true;
            path.Push(step);
            path.Push((target, target.Prepare(algebra), 0));
        }

        return (order, edges);
    }

    private static void MeasureAll(List<Vertex> order, long edges, Algebra algebra)
    {
        order.ForEach(vertex => vertex.Cost = Costs.Impossible);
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
}
