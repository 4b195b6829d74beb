namespace Formwork.Constraints.Fuzz;

/// <summary>A part of the engine under fuzzing.</summary>
internal interface ITarget
{
    Trial Generate(int seed);

    /// <summary>Throws if the engine is at fault.</summary>
    void Check(Trial trial);
}
