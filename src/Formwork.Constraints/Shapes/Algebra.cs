using System.Runtime.CompilerServices;
using Formwork.Constraints.Json;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Shapes;

/// <summary>
/// The nodes of one compilation and its budget. Equal combinations are one node, so recursive schemas come to an end.
/// </summary>
internal sealed partial class Algebra
{
    private const int StepsPerNode = 10;

    private readonly Shape[] _typed;
    private long _allowedSteps = Limits.BaseSteps;
    private Dictionary<int[], Node>? _conjunctions;
    private Dictionary<(int, int), Node>? _pairs;
    private HashSet<long>? _chargedAutomata;
    private int _nodeCount;
    private int _depth;
    private Emptiness? _emptiness;

    public Algebra(JsonItem root, GrammarOptions options)
    {
        Blame = root;
        Options = options;

        _typed = WholeShapes(isImplicit: false);
        Any = new GivenNode(this, root, WholeShapes(isImplicit: true)) { IsSurelyEmpty = false };
        Nothing = new GivenNode(this, root, []) { Negation = Any, IsSurelyEmpty = true };
        Any.Negation = Nothing;
    }

    public GrammarOptions Options { get; }

    public Emptiness Emptiness => _emptiness ??= new(this);

    public Node Any { get; }

    public Node Nothing { get; }

    /// <summary>
    /// The part of the schema to name if the work under way proves too much. A look ahead leaves it with what asked for
    /// the look.
    /// </summary>
    public JsonItem Blame
    {
        get;
        set => field = _emptiness is { IsLooking: true } ? field : value;
    }

    public long Steps { get; private set; }

    /// <summary>Whether generation has met a <c>oneOf</c> whose branches share values.</summary>
    public bool HasOverlaps { get; set; }

    public Shape Typed(ValueKind kind) => _typed[(int)kind];

    public Shape Implicit(ValueKind kind) => Any.Expansion![(int)kind];

    public void AllowFor(JsonSource source) => _allowedSteps += Limits.StepsPerValue * source.ValueCount;

    /// <summary>Counts work that has already failed.</summary>
    public void Record(long steps) => Steps += steps;

    /// <summary>Whether work that could be done without would still leave half of the budget.</summary>
    public bool CanSpare => Steps < _allowedSteps / 2;

    public void Spend(long steps)
    {
        if ((Steps += steps) > _allowedSteps)
        {
            throw new UnenforceableException(
                "it takes too much work to combine the subschemas here. "
                    + "Give alternatives a required key whose const tells them apart, "
                    + "use anyOf for oneOf, or cut down the conditions and patterns that apply to one value."
            );
        }
    }

    public Automaton Charge(Automaton automaton)
    {
        if (automaton.Steps > 0 && (_chargedAutomata ??= []).Add(automaton.Id))
        {
            Spend(automaton.Steps / Limits.AutomatonStepsPerStep);
        }

        return automaton;
    }

    public int NumberNode()
    {
        Spend(StepsPerNode);
        return _nodeCount++;
    }

    public Node Not(Node node) => node.Negation ??= new NotNode(this, Blame) { Negation = node };

    public Node Either(params Node[] options) => options is [var only] ? only : new EitherNode(this, Blame, options);

    public Node All(Node first, Node second)
    {
        if (first == second || second == Any || first == Nothing)
        {
            return first;
        }

        if (first == Any || second == Nothing)
        {
            return second;
        }

        if (!(_pairs ??= []).TryGetValue((first.Id, second.Id), out Node? node))
        {
            _pairs[(first.Id, second.Id)] = node = Conjoin(first, second);
        }

        return node;
    }

    public Shape[] Expand(Node node)
    {
        if (node.Expansion is not null)
        {
            return node.Expansion;
        }

        if (node.IsExpanding)
        {
            throw node.Origin.Fault(
                "it refers back to itself without an object or array in between. "
                    + "Put the $ref under properties or items."
            );
        }

        if (++_depth > Limits.SchemaDepth)
        {
            throw new UnenforceableException(
                $"more than {Limits.SchemaDepth:N0} subschemas apply inside one another to one value. Flatten them."
            );
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        JsonItem blame = Blame;
        node.IsExpanding = true;
        node.Expansion = node.Compute(this);
        node.IsExpanding = false;
        Blame = blame;
        _depth--;
        return node.Expansion;
    }

    private Node Conjoin(Node first, Node second)
    {
        // The parts keep their order, which decides the order of keys; only the name under which they are filed is
        // sorted.
        Node[] parts = [.. first.Conjuncts.Union(second.Conjuncts)];
        int[] ids = Array.ConvertAll(parts, part => part.Id);
        Array.Sort(ids);
        Spend(4 + parts.Length);
        if (Array.Exists(parts, part => part is NotNode && Array.BinarySearch(ids, part.Negation!.Id) >= 0))
        {
            return Nothing;
        }

        if (!(_conjunctions ??= new(SequenceComparer.Instance)).TryGetValue(ids, out Node? node))
        {
            _conjunctions[ids] = node = new AllNode(this, Blame, parts);
        }

        return node;
    }

    private Shape[] WholeShapes(bool isImplicit) =>
        [
            new ConstantShape(ValueKind.Null) { IsWhole = true, IsImplicit = isImplicit },
            new ConstantShape(ValueKind.True) { IsWhole = true, IsImplicit = isImplicit },
            new ConstantShape(ValueKind.False) { IsWhole = true, IsImplicit = isImplicit },
            new NumberShape(Numbers.NumberRange.All) { IsWhole = true, IsImplicit = isImplicit },
            new StringShape(TextRule.Free) { IsWhole = true, IsImplicit = isImplicit },
            new ArrayShape(ArrayTerms.None, Blame) { IsWhole = true, IsImplicit = isImplicit },
            new ObjectShape(ObjectTerms.None, Blame) { IsWhole = true, IsImplicit = isImplicit },
        ];
}
