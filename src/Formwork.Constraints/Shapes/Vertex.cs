namespace Formwork.Constraints.Shapes;

/// <summary>
/// A part of the graph that a schema becomes. A <see cref="Node"/> leads to its alternatives, and a
/// <see cref="Shape"/> to the nodes of its items or members. Only the compiler changes a vertex.
/// </summary>
internal abstract class Vertex
{
    /// <summary>About the bytes of the shortest value; <see cref="Costs.Impossible"/> where there is none.</summary>
    public long Cost { get; set; } = Costs.Impossible;

    public bool IsSatisfiable => Cost < Costs.Impossible;

    public bool IsReached { get; set; }

    /// <summary>
    /// About how many steps <see cref="Measure"/> takes, beyond one for each vertex that this one leads to.
    /// </summary>
    public virtual long TableSize => 1;

    /// <summary>
    /// Gets ready for matching, once a value can reach this vertex, and gives the vertices that it leads to.
    /// </summary>
    public abstract Vertex[] Prepare(Algebra algebra);

    /// <summary>The cost, by what is known so far of the vertices that this one leads to.</summary>
    public abstract long Measure();

    /// <summary>Drops what the final costs show to be impossible.</summary>
    public virtual void Finish(Algebra algebra) { }
}
