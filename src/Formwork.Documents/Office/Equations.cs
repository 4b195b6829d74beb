using System.Xml.Linq;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Office;

/// <summary>Writes an equation of Word or PowerPoint on one line.</summary>
internal static class Equations
{
    public static string Write(XElement equation) => Formulas.Tidy(Of(equation));

    private static string Of(XElement? element)
    {
        string Part(string name) => Of(element.Child(name));
        string? Option(string name) => element.Child($"{element!.Name.LocalName}Pr").Setting(name);
        string Limits(string start) =>
            Formulas.Script(Formulas.Script(start, Part("sub"), isRaised: false), Part("sup"), isRaised: true);
        return element?.Name.LocalName switch
        {
            null or "del" or [.., 'P', 'r'] => "",
            "t" => element.Value,
            "f" when Option("type") == "noBar" => $"{Part("num")}, {Part("den")}",
            "f" => Formulas.Fraction(Part("num"), Part("den")),
            "sSup" or "sSub" or "sSubSup" => Limits(Part("e")),
            "sPre" => $" {Limits("")}{Part("e")}",
            "rad" => Formulas.Root(Part("deg"), Part("e")) + " ",
            "d" => (Option("begChr") ?? "(")
                + string.Join(Option("sepChr") ?? "|", element.Children("e").Select(Write))
                + (Option("endChr") ?? ")"),
            "nary" => $"{Limits(Option("chr") ?? "∫")} {Part("e")}",
            "func" => $" {Part("fName")} {Part("e")}",
            "limLow" or "limUpp" => Formulas.Script(
                Part("e"),
                Part("lim"),
                isRaised: element.Name.LocalName == "limUpp"
            ),
            "acc" => Part("e") + (Option("chr") ?? "\u0302"),
            "bar" => Part("e") + "\u0305",
            "m" => string.Join(
                "; ",
                element.Children("mr").Select(row => string.Join(", ", row.Children("e").Select(Write)))
            ),
            "eqArr" => string.Join("; ", element.Children("e").Select(Write)),
            _ => string.Concat(element.Elements().Select(Of)),
        };
    }
}
