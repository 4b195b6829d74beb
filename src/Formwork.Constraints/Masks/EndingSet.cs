using System.Runtime.InteropServices;
using Formwork.Constraints.Matching;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Masks;

/// <summary>The <see cref="StringEndings"/> that one alternative of one string allows, whatever its text.</summary>
internal sealed class EndingSet(int endings)
{
    private ulong _trail;
    private Shape? _shape;
    private int _frame;
    private int _region;

    public uint[] Bits { get; } = new uint[(endings + 31) / 32];

    /// <summary>The fingerprint of <see cref="Bits"/>.</summary>
    public ulong Fingerprint { get; private set; }

    public bool IsFor(in Cursor cursor, in Runner runner) =>
        _trail == cursor.Trail && _shape == runner.Shape && _frame == runner.Frame && _region == runner.Region;

    /// <summary>Says whose endings the bits now are.</summary>
    public void Seal(in Cursor cursor, in Runner runner)
    {
        (_trail, _shape, _frame, _region) = (cursor.Trail, runner.Shape, runner.Frame, runner.Region);
        Fingerprint = Strings.Fingerprint.Of(MemoryMarshal.Cast<uint, int>(Bits));
    }
}
