namespace Formwork.Constraints.Strings;

/// <summary>Counts the work of building one automaton, and stops it at <see cref="Limits.AutomatonSteps"/>.</summary>
internal sealed class AutomatonBudget
{
    public long Spent { get; private set; }

    public static UnenforceableException Exhausted() =>
        new(
            "the patterns here need too many states. Anchor them with ^ and $, lower their {n,m} counts, or "
                + "state lengths with minLength and maxLength."
        )
        {
            Steps = Limits.AutomatonSteps / Limits.AutomatonStepsPerStep,
        };

    public void Spend(long steps)
    {
        if ((Spent += steps) > Limits.AutomatonSteps)
        {
            throw Exhausted();
        }
    }
}
