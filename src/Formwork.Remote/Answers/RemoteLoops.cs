using System.Runtime.InteropServices;
using System.Text;
using Formwork.Constraints;
using Formwork.Decoding;
using Formwork.Fields;
using Formwork.Looping;

namespace Formwork.Remote.Answers;

/// <summary>
/// A <see cref="LoopWatch"/> for an answer that arrives as text. How sure the model was is not known, so it has the
/// benefit of the doubt.
/// </summary>
internal sealed class RemoteLoops(GenerationRequest request, RemoteFormat? format)
{
    /// <summary>About what JSON has. The engine's own tokens are unknown here.</summary>
    private const double BytesPerToken = 3;

    private readonly LoopWatch _watch = new(
        request,
        format?.Compiled.Schema!.Answer,
        request.MaxOutputTokens ?? Planner.DefaultMaxTokens
    );
    private readonly List<byte> _bytes = [];
    private JsonPlace _place = new(null);

    public List<OverruledField> Found { get; } = [];

    private ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(_bytes);

    /// <summary>
    /// Takes a character that the format allows, or else gives the text that ends a loop in its place.
    /// </summary>
    /// <param name="character">Its bytes.</param>
    /// <param name="matcher">The answer's matcher, which has taken it. It is set to the end of the loop.</param>
    /// <param name="isModels">False for text that Formwork writes, which is no loop.</param>
    public string? Take(ReadOnlySpan<byte> character, Matcher? matcher, bool isModels)
    {
        int start = _bytes.Count;
        _bytes.AddRange(character);
        string? exit =
            isModels && _watch.Find(Bytes, start, _place, _bytes.Count / BytesPerToken, Odds.Unknown) is { } loop
                ? Leave(loop, start, matcher)
                : null;
        _place.ReadFrom(Bytes, format is null ? int.MaxValue : start);
        return exit;
    }

    private string? Leave(Loop loop, int start, Matcher? matcher)
    {
        if (format is null)
        {
            Found.Add(new("", OverruleCause.Loop) { Junk = loop.Junk });
            return "";
        }

        Matcher before = format.CreateMatcher();
        before.TryAcceptBytes(Bytes[..start]);
        if (_watch.FindExit(loop, Bytes, start, before) is not { } exit || !before.TryAcceptBytes(exit))
        {
            return null;
        }

        matcher!.Restore(before);
        CollectionsMarshal.SetCount(_bytes, start);
        _bytes.AddRange(exit);

        // An object's members may yet be put in another order, and then their indexes would not hold.
        Junk? junk = loop.Junk is null || exit[^1] == '}' ? null : loop.Junk with { Fits = format.Accepts };
        Found.Add(new(loop.Pointer, OverruleCause.Loop) { Junk = junk });
        return Encoding.UTF8.GetString(exit);
    }
}
