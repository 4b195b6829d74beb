using UglyToad.PdfPig;
using UglyToad.PdfPig.AcroForms;
using UglyToad.PdfPig.AcroForms.Fields;
using UglyToad.PdfPig.Annotations;
using UglyToad.PdfPig.Content;
using UglyToad.PdfPig.Core;
using UglyToad.PdfPig.Tokens;

namespace Formwork.Documents.Pages;

/// <summary>
/// What was filled into a PDF's form. It is no part of the pages' own text, and is put where it shows.
/// </summary>
internal static class FormFields
{
    private const double TypeSize = 10;

    /// <summary>The values by their page.</summary>
    public static ILookup<int, Word> Of(PdfDocument document) =>
        (document.TryGetForm(out AcroForm? form) ? form.Fields : [])
            .SelectMany(Widgets)
            .Where(widget => !string.IsNullOrWhiteSpace(widget.Value))
            .ToLookup(
                widget => widget.Field.PageNumber ?? 1,
                widget => Place(widget.Value!, widget.Field.Bounds ?? default)
            );

    /// <summary>What was typed onto a page that has no form.</summary>
    public static IEnumerable<Word> TypedOn(Page page) =>
        page.GetAnnotations()
            .Where(note => note.Type == AnnotationType.FreeText && !string.IsNullOrWhiteSpace(note.Content))
            .Select(note => Place(note.Content!, note.Rectangle));

    private static Word Place(string value, PdfRectangle box)
    {
        string text = string.Join(' ', value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        double baseline = box.Height < 3 * TypeSize ? box.Centroid.Y - (TypeSize / 3) : box.Top - TypeSize;
        return new Word(text, box.Left, box.Right, -baseline, TypeSize, Order: null);
    }

    // The state that a box shows. The library reads a group's value, and so takes every button of it for chosen.
    private static bool? IsOn(AcroFieldBase field) =>
        field.Dictionary.TryGet(NameToken.As, out NameToken state) ? state.Data != "Off" : null;

    private static IEnumerable<(AcroFieldBase Field, string? Value)> Widgets(AcroFieldBase field) =>
        field switch
        {
            AcroNonTerminalField group => group.Children.SelectMany(Widgets),
            AcroTextField text => [(field, text.Value)],
            AcroCheckboxField box => [(field, IsOn(field) ?? box.IsChecked ? "[x]" : "[ ]")],
            AcroRadioButtonField button => [(field, IsOn(field) ?? button.IsSelected ? "(x)" : "( )")],
            AcroComboBoxField choice => [(field, string.Join(", ", choice.SelectedOptions))],
            AcroListBoxField choice => [(field, string.Join(", ", choice.SelectedOptions))],
            _ => [],
        };
}
