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

    /// <summary>Each formula's kind, followed by its operands.</summary>
    private readonly List<int[]> _terms = [];
    private readonly List<bool> _acceptsEmpty = [];
    private readonly Dictionary<int[], int>.AlternateLookup<ReadOnlySpan<int>> _numbers =
        new Dictionary<int[], int>(SequenceComparer.Instance).GetAlternateLookup<ReadOnlySpan<int>>();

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

    public bool AcceptsEmpty(int formula) => _acceptsEmpty[formula];

    public int Position(int position) => Intern([(int)FormulaKind.Position, position], acceptsEmpty: false);

    public int Not(int formula) =>
        formula <= True ? True - formula
        : KindOf(formula) == FormulaKind.Not ? OperandsOf(formula)[0]
        : Intern([(int)FormulaKind.Not, formula], !AcceptsEmpty(formula));

    /// <summary>The <c>Or</c> or the <c>And</c> of some formulas, flattened and sorted so that equal ones meet.</summary>
    public int Join(FormulaKind kind, params ReadOnlySpan<int> operands)
    {
        if (operands.Length <= 1)
        {
            return operands.Length == 1 ? operands[0] : kind == FormulaKind.Or ? False : True;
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

        _budget.Spend(4 + _scratch.Count);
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

        return length == 2 ? term[1] : Intern(term[..length], kind == FormulaKind.Or ? acceptingCount > 0 : acceptingCount == length - 1);
    }

    private int Intern(ReadOnlySpan<int> term, bool acceptsEmpty)
    {
        if (!_numbers.TryGetValue(term, out int number))
        {
            _budget.Spend(16);
            number = _terms.Count;
            _terms.Add(term.ToArray());
            _numbers.Dictionary[_terms[number]] = number;
            _acceptsEmpty.Add(acceptsEmpty);
        }

        return number;
    }
}
