using System.Runtime.InteropServices;
using static Formwork.Constraints.Strings.PatternSyntax;

namespace Formwork.Constraints.Strings;

/// <summary>
/// Makes an automaton of a pattern. Each state is a formula, and each transition is that formula's derivative.
/// </summary>
internal sealed class PatternCompiler
{
    /// <summary>The class of the character before the text's first.</summary>
    private const int NoCharacter = -1;

    /// <summary>
    /// Look-aheads met inside one another without a character between them, and the nesting of a formula.
    /// </summary>
    private const int MaxDepth = 300;

    private readonly AutomatonBudget _budget = new();
    private readonly PatternGraph _graph;
    private readonly Alphabet _alphabet;
    private readonly Formulas _formulas;

    /// <summary>A row of classes for each set: whether the set has them.</summary>
    private readonly bool[] _membership;

    /// <summary>The classes of each set, and last all classes.</summary>
    private readonly int[][] _classesOf;

    /// <summary>For each class, the operands of <see cref="_sortedState"/> that may take it.</summary>
    private readonly List<int>[] _byClass;
    private int _sortedState = -1;

    /// <summary>The same few derivatives meet again and again, and each may have hundreds of positions.</summary>
    private readonly Dictionary<(FormulaKind Kind, int First, int Second), int> _pairs = [];

    /// <summary>For each class, the first class that every look-behind treats alike.</summary>
    private readonly int[] _contexts;
    private readonly Dictionary<(int Position, int Context), int> _expansions = [];
    private readonly HashSet<int> _openLooks = [];
    private readonly int[] _visited;
    private int _lastVisit;

    /// <summary>Operands under construction, shared as a stack by all levels of recursion.</summary>
    private readonly List<int> _operands = [];
    private readonly Stack<int> _pending = [];

    /// <summary>Whether a character beyond U+FFFF is read as two, as in UTF-16.</summary>
    private readonly bool _countsUnits;

    private PatternCompiler(PatternSyntax pattern, bool countsUnits)
    {
        _graph = new PatternGraph(pattern);
        _countsUnits = countsUnits;
        _alphabet = Alphabet.For(countsUnits ? [CharSet.Supplementary, .. _graph.Sets] : _graph.Sets, _budget);
        _formulas = new Formulas(_budget);
        _visited = new int[_graph.Positions.Count];
        _budget.Spend((long)_graph.Sets.Count * _alphabet.Count);
        _membership = new bool[_graph.Sets.Count * _alphabet.Count];
        for (int i = 0; i < _membership.Length; i++)
        {
            _membership[i] = _graph.Sets[i / _alphabet.Count].Contains(_alphabet.Samples[i % _alphabet.Count]);
        }

        int[] classes = [.. Enumerable.Range(0, _alphabet.Count)];
        _byClass = Array.ConvertAll(classes, _ => new List<int>());
        _classesOf =
        [
            .. _graph.Sets.Select((_, set) => Array.FindAll(classes, charClass => Has(set, charClass))),
            classes,
        ];

        int[] behindSets =
        [
            .. _graph
                .Positions.Where(position => position.Kind == PositionKind.Behind)
                .Select(position => position.Other)
                .Distinct(),
        ];
        Dictionary<int[], int> contexts = new(SequenceComparer.Instance);
        _contexts = new int[_alphabet.Count];
        for (int charClass = 0; charClass < _contexts.Length; charClass++)
        {
            int[] holding = Array.FindAll(behindSets, set => Has(set, charClass));
            _contexts[charClass] = contexts.TryAdd(holding, charClass) ? charClass : contexts[holding];
        }
    }

    public static TextRule Compile(PatternSyntax pattern, bool countsUnits = false)
    {
        // ^x{m,n}$ is ^x*$ with bounds on the length: one state, whose masks all such patterns share.
        if (
            !countsUnits
            && pattern is Sequence { Parts: [var head, Repeat { Body: Character } repeat, var tail] }
            && ReferenceEquals(head, Start)
            && ReferenceEquals(tail, End)
            && repeat is { Min: > 1 } or { Max: not Unbounded }
        )
        {
            return Compile(new Sequence([Start, repeat with { Min = 0, Max = Unbounded }, End])) with
            {
                MinLength = repeat.Min,
                MaxLength = repeat.Max,
            };
        }

        return new TextRule(new PatternCompiler(pattern, countsUnits).Build());
    }

    private Automaton Build() =>
        new AutomatonBuilder(_alphabet, _budget).Explore(
            start: Expand(_graph.First, NoCharacter),
            dead: Formulas.False,
            accepts: formula => _formulas.AcceptsEmpty((int)formula),
            next: (formula, charClass) => Next((int)formula, charClass)
        );

    private int Next(int formula, int charClass)
    {
        int next =
            _formulas.KindOf(formula) == FormulaKind.Or
                ? DeriveState(formula, charClass)
                : Derive(formula, charClass, depth: 0);
        return _countsUnits && _alphabet.Samples[charClass] > char.MaxValue
            ? Derive(next, _alphabet.ClassOf(0xDC00), depth: 0)
            : next;
    }

    /// <summary>
    /// Derives a state that is a choice. Most of its positions take few classes, so they are sorted by class once, and
    /// not all asked about each.
    /// </summary>
    private int DeriveState(int formula, int charClass)
    {
        if (_sortedState != formula)
        {
            SortByClass(formula);
        }

        int start = _operands.Count;
        foreach (int operand in _byClass[charClass])
        {
            if (Derive(operand, charClass, depth: 1) is var derivative and not Formulas.False)
            {
                _operands.Add(derivative);
            }
        }

        _budget.Spend(1 + _byClass[charClass].Count);
        return PopJoined(FormulaKind.Or, start);
    }

    private void SortByClass(int formula)
    {
        _sortedState = formula;
        Array.ForEach(_byClass, operands => operands.Clear());
        foreach (int operand in _formulas.OperandsOf(formula))
        {
            bool isPosition = _formulas.KindOf(operand) == FormulaKind.Position;
            foreach (
                int charClass in _classesOf[isPosition ? _graph.Positions[_formulas.OperandsOf(operand)[0]].Other : ^1]
            )
            {
                _byClass[charClass].Add(operand);
            }
        }
    }

    private bool Has(int set, int charClass) =>
        charClass != NoCharacter && _membership[(set * _alphabet.Count) + charClass];

    private int Derive(int formula, int charClass, int depth)
    {
        ReadOnlySpan<int> operands = _formulas.OperandsOf(formula);
        FormulaKind kind = _formulas.KindOf(formula);
        if (kind == FormulaKind.Position)
        {
            PatternPosition position = _graph.Positions[operands[0]];
            return Has(position.Other, charClass) ? ExpandOnce(position.Next, _contexts[charClass]) : Formulas.False;
        }

        _budget.Spend(depth <= MaxDepth ? 2 + operands.Length : Limits.AutomatonSteps);
        if (kind == FormulaKind.Not)
        {
            return _formulas.Not(Derive(operands[0], charClass, depth + 1));
        }

        int start = _operands.Count;
        foreach (int operand in operands)
        {
            int derivative = Derive(operand, charClass, depth + 1);
            if (derivative != (kind == FormulaKind.Or ? Formulas.False : Formulas.True))
            {
                _operands.Add(derivative);
            }
        }

        return PopJoined(kind, start);
    }

    private int ExpandOnce(int position, int context)
    {
        if (!_expansions.TryGetValue((position, context), out int formula))
        {
            _expansions[(position, context)] = formula = Expand(position, context);
        }

        return formula;
    }

    /// <summary>
    /// The formula of everything that a position reaches without reading, after a character of some class.
    /// </summary>
    private int Expand(int first, int previousClass)
    {
        int visit = ++_lastVisit;
        int start = _operands.Count;
        int bottom = _pending.Count;
        List<int>? looks = null;
        _pending.Push(first);
        while (_pending.Count > bottom)
        {
            int index = _pending.Pop();
            if (_visited[index] == visit)
            {
                continue;
            }

            _visited[index] = visit;
            _budget.Spend(2);
            PatternPosition position = _graph.Positions[index];
            switch (position.Kind)
            {
                case PositionKind.Match:
                    _operands.Add(Formulas.True);
                    break;
                case PositionKind.Character:
                    _operands.Add(_formulas.Position(index));
                    break;
                case PositionKind.Fork:
                    _pending.Push(position.Next);
                    _pending.Push(position.Other);
                    break;
                case PositionKind.Behind when Has(position.Other, previousClass) != position.Negated:
                    _pending.Push(position.Next);
                    break;
                case PositionKind.Ahead:
                    (looks ??= []).Add(index);
                    break;
            }
        }

        // Looks come last, because their own expansions overwrite the marks of this one.
        foreach (int look in CollectionsMarshal.AsSpan(looks))
        {
            _operands.Add(ExpandLook(look, previousClass));
        }

        return PopJoined(FormulaKind.Or, start);
    }

    private int ExpandLook(int index, int previousClass)
    {
        // Coming round to a look without having read anything adds no match.
        if (!_openLooks.Add(index))
        {
            return Formulas.False;
        }

        _budget.Spend(_openLooks.Count <= MaxDepth ? 16 : Limits.AutomatonSteps);
        PatternPosition look = _graph.Positions[index];
        int body = Expand(look.Other, previousClass);
        int formula = _formulas.Join(
            FormulaKind.And,
            look.Negated ? _formulas.Not(body) : body,
            Expand(look.Next, previousClass)
        );
        _openLooks.Remove(index);
        return formula;
    }

    private int PopJoined(FormulaKind kind, int start)
    {
        ReadOnlySpan<int> operands = CollectionsMarshal.AsSpan(_operands)[start..];
        int formula;
        if (operands is not [int first, int second])
        {
            formula = _formulas.Join(kind, operands);
        }
        else if (!_pairs.TryGetValue((kind, first, second), out formula))
        {
            _pairs[(kind, first, second)] = formula = _formulas.Join(kind, operands);
        }
        CollectionsMarshal.SetCount(_operands, start);
        return formula;
    }
}
