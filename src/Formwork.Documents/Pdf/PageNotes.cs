using System.Numerics;
using Formwork.Documents.Pages;
using Formwork.Documents.Writing;
using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Pdf;

/// <summary>
/// A page's annotations: its links, and what was filled in or typed onto it. They are no part of the page's own text,
/// and are put where they show.
/// </summary>
internal sealed unsafe class PageNotes
{
    private const double TypeSize = 10;
    private const int HiddenFlag = 2;
    private const int NoViewFlag = 32;

    private readonly List<(string Text, Box Box)> _values = [];
    private readonly List<(string Target, Box Box)> _links = [];

    public PageNotes(nint document, nint page, Lazy<nint> form, Omissions omissions)
    {
        bool hasForm = false;
        for (int index = 0, count = FPDFPage_GetAnnotCount(page); index < count; index++)
        {
            nint note = FPDFPage_GetAnnot(page, index);
            var kind = (Kind)FPDFAnnot_GetSubtype(note);
            if (kind == Kind.Widget && !hasForm)
            {
                // This also finds the fields that the document's own list has lost.
                FORM_OnAfterLoadPage(page, form.Value);
                hasForm = true;
            }

            if (note != 0 && (FPDFAnnot_GetFlags(note) & (HiddenFlag | NoViewFlag)) == 0)
            {
                bool isDrawn = Add(document, note, kind, form, omissions);
                HasDrawnText |= isDrawn;
                FPDFAnnot_SetFlags(note, isDrawn ? 0 : HiddenFlag);
            }
            else if (note != 0)
            {
                FPDFAnnot_SetFlags(note, HiddenFlag);
            }

            FPDFPage_CloseAnnot(note);
        }

        if (hasForm)
        {
            FORM_OnBeforeClosePage(page, form.Value);
        }
    }

    private enum Kind
    {
        Link = 2,
        FreeText = 3,
        StrikeOut = 12,
        Stamp = 13,
        Popup = 16,
        Widget = 20,
        Watermark = 24,
    }

    /// <summary>
    /// Whether some have text that is only in their appearance. All others are now hidden, so that to flatten the page
    /// adds just that text.
    /// </summary>
    public bool HasDrawnText { get; private set; }

    public bool HasValues { get; private set; }

    /// <summary>The lines with which a reader has struck text out.</summary>
    public List<Box> Strikes { get; } = [];

    public IEnumerable<Word> Values(int angle, Box shown) =>
        _values.Where(value => value.Box.Touches(shown)).Select(value => Place(value.Text, value.Box, angle));

    /// <summary>Puts each link's target after the last of its words, unless the page spells it.</summary>
    public void AddLinks(List<Word> words, int angle, Box shown)
    {
        string spelled = _links.Count == 0 ? "" : string.Concat(words.Select(word => word.Text));
        var seen = _links.Where(link => link.Box.Touches(shown)).ToList();
        foreach ((int index, (string target, Box place)) in seen.Index())
        {
            Box box = place.Transform(Box.TurningBack(angle));

            // A link that runs over two lines is two links.
            bool goesOn =
                index + 1 < seen.Count
                && seen[index + 1].Target == target
                && seen[index + 1].Box.Transform(Box.TurningBack(angle)) is var next
                && Math.Abs(next.Middle.Y - box.Middle.Y) < 1.5f * box.Height
                && (
                    next.Right < box.Left
                    || next.Left < box.Left - box.Height
                    || Math.Abs(next.Left - box.Right) < box.Height
                );
            if (goesOn || Links.Suffix(spelled, target) is not { Length: > 0 } suffix)
            {
                continue;
            }

            int last = words.FindLastIndex(word =>
                box.Has(new Vector2(box.Middle.X, (float)((word.Size / 3) - word.Baseline)))
                && Math.Min(word.Right, box.Right) - Math.Max(word.Left, box.Left)
                    > Math.Min(word.Right - word.Left, box.Width) / 2
            );
            if (last >= 0)
            {
                words[last] = words[last] with { Text = words[last].Text + suffix };
            }
            else
            {
                _values.Add((suffix, place));
            }
        }
    }

    private static Word Place(string value, Box place, int angle)
    {
        Box box = place.Transform(Box.TurningBack(angle));
        string text = string.Join(' ', value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        double baseline = box.Height < 3 * TypeSize ? box.Middle.Y - (TypeSize / 3) : box.Top - TypeSize;
        return new Word(Bidi.Reverse(text), box.Left, box.Right, -baseline, TypeSize, Order: null);
    }

    /// <summary>Returns whether its text must be read from its appearance.</summary>
    private bool Add(nint document, nint note, Kind kind, Lazy<nint> form, Omissions omissions)
    {
        FPDFAnnot_GetRect(note, out Rectangle place);
        string? text = null;
        switch (kind)
        {
            case Kind.Link:
                nint action = FPDFLink_GetAction(FPDFAnnot_GetLink(note));
                if (Utf8((buffer, length) => FPDFAction_GetURIPath(document, action, buffer, length)) is [_, ..] target)
                {
                    _links.Add((target, place.Box));
                }

                return false;
            case Kind.Widget:
                text = FormFields.Shown(form.Value, note, place.Box);
                HasValues |= text is not (null or "" or "[ ]" or "( )");
                break;
            case Kind.FreeText:
                text = FormFields.Entry(note, "Contents") is [_, ..] typed ? typed : null;
                break;
            case Kind.Stamp or Kind.Watermark:
                break;
            case Kind.StrikeOut:
                float* corners = stackalloc float[8];
                for (nuint index = 0; FPDFAnnot_GetAttachmentPoints(note, index, corners) != 0; index++)
                {
                    Box box = Box.Around(new(corners[0], corners[1]), new(corners[2], corners[3]))
                        .With(Box.Around(new(corners[4], corners[5]), new(corners[6], corners[7])));
                    Strikes.Add(box with { Bottom = box.Bottom + (0.42f * box.Height), Top = box.Middle.Y });
                }

                goto default;
            default:
                omissions.Add("comment", kind != Kind.Popup && FormFields.Entry(note, "Contents").Length > 0 ? 1 : 0);
                return false;
        }

        if (!string.IsNullOrWhiteSpace(text))
        {
            _values.Add((text, place.Box));
        }

        return text is null && FormFields.DrawsText(note);
    }
}
