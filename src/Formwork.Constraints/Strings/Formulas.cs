using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Formwork.Constraints.Strings;

internal enum FormulaKind
{
    /// <summary>Waits for one character at a position of the pattern.</summary>
    Position,
    Or,
    And,
    Not,
}

/// <summary>
/// Interned Boolean formulas over the positions of a pattern. A formula stands for the texts that may follow, so
/// a look-ahead is just an <c>And</c> with the rest of the pattern.
/// </summary>
internal sealed class Formulas
{
    public const int False = 0;
    public const int True = 1;

    /// <summary>
    /// A look-ahead inside a loop nests one level deeper with each turn. Multiplying out at this depth keeps the
    /// formulas finite.
    /// </summary>
    private const int MaxDepth = 2;

    /// <summary>Each formula's kind, followed by its operands.</summary>
    private readonly List<int[]> _terms = [];
    private readonly List<(bool AcceptsEmpty, int Depth)> _facts = [];
    private readonly Dictionary<int[], int>.AlternateLookup<ReadOnlySpan<int>> _numbers = new Dictionary<int[], int>(
        SequenceComparer.Instance
    ).GetAlternateLookup<ReadOnlySpan<int>>();

    private readonly List<int> _scratch = [];
    private readonly AutomatonBudget _budget;

    public Formulas(AutomatonBudget budget)
    {
        _budget = budget;
        Intern([(int)FormulaKind.Or], acceptsEmpty: false);
        Intern([(int)FormulaKind.And], acceptsEmpty: true);
    }

    public FormulaKind KindOf(int formula) => (FormulaKind)_terms[formula][0];

    public ReadOnlySpan<int> OperandsOf(int formula) => _terms[formula].AsSpan(1);

    public bool AcceptsEmpty(int formula) => _facts[formula].AcceptsEmpty;

    public int Position(int position) => Intern([(int)FormulaKind.Position, position], acceptsEmpty: false);

    public int Not(int formula) =>
        formula <= True ? True - formula
        : KindOf(formula) == FormulaKind.Not ? OperandsOf(formula)[0]
        : Intern([(int)FormulaKind.Not, formula], !AcceptsEmpty(formula));

    /// <summary>
    /// The <c>Or</c> or the <c>And</c> of some formulas, flattened and sorted so that equal ones meet.
    /// </summary>
    public int Join(FormulaKind kind, params ReadOnlySpan<int> operands)
    {
        if (operands.Length <= 1)
        {
            return operands.Length == 1 ? operands[0]
                : kind == FormulaKind.Or ? False
                : True;
        }

        for (int i = 0; kind == FormulaKind.And && i < operands.Length; i++)
        {
            if (KindOf(operands[i]) == FormulaKind.Or && _facts[operands[i]].Depth >= MaxDepth)
            {
                return Distribute([.. operands], i);
            }
        }

        _scratch.Clear();
        _scratch.Add((int)kind);
        foreach (int operand in operands)
        {
            if (operand == (kind == FormulaKind.Or ? True : False))
            {
                return operand;
            }

            _scratch.AddRange(KindOf(operand) == kind ? OperandsOf(operand) : [operand]);
        }

        _budget.Spend(8 + (2 * _scratch.Count));
        Span<int> term = CollectionsMarshal.AsSpan(_scratch);
        term[1..].Sort();
        int length = 1;
        int acceptingCount = 0;
        foreach (int operand in term[1..])
        {
            if (length == 1 || operand != term[length - 1])
            {
                term[length++] = operand;
                acceptingCount += AcceptsEmpty(operand) ? 1 : 0;
            }
        }

        return length == 2
            ? term[1]
            : Intern(term[..length], kind == FormulaKind.Or ? acceptingCount > 0 : acceptingCount == length - 1);
    }

    /// <summary>An <c>And</c> whose operand at an index is an <c>Or</c>, as an <c>Or</c> of <c>And</c>s.</summary>
    private int Distribute(int[] operands, int index)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        int[] options = [.. OperandsOf(operands[index])];
        for (int i = 0; i < options.Length; i++)
        {
            operands[index] = options[i];
            options[i] = Join(FormulaKind.And, operands);
        }

        return Join(FormulaKind.Or, options);
    }

    private int Intern(ReadOnlySpan<int> term, bool acceptsEmpty)
    {
        if (!_numbers.TryGetValue(term, out int number))
        {
            _budget.Spend(16);
            number = _terms.Count;
            _terms.Add(term.ToArray());
            _numbers.Dictionary[_terms[number]] = number;
            int depth = 0;
            foreach (int operand in term[0] is (int)FormulaKind.Or or (int)FormulaKind.And ? term[1..] : [])
            {
                depth = Math.Max(depth, _facts[operand].Depth + 1);
            }

            _facts.Add((acceptsEmpty, depth));
        }

        return number;
    }
}
