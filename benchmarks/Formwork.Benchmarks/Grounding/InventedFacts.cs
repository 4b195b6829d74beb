namespace Formwork.Benchmarks.Grounding;

/// <summary>A question, the name or number that answers it, and the file whose one passage says so.</summary>
internal sealed record Fact(string Question, string Answer, string File);

/// <summary>
/// Writes short articles on rivers, firms, people and towns that do not exist, so that no model can know them. Articles
/// of a kind are worded alike, and name each other's subjects, so that a search finds wrong passages beside the right
/// one.
/// </summary>
internal sealed class InventedFacts(int seed)
{
    private static readonly string[] Starts =
        "Bar Cal Dor Fen Gal Hol Jor Kel Lum Mar Nor Pel Quin Ros Sel Tar Vel Wex Yar Zan".Split(' ');
    private static readonly string[] Middles = "a e i o u ar en il om".Split(' ');
    private static readonly string[] Ends = "beck dran fold gith lorn mund nash prell rick stow tesh vick".Split(' ');

    private readonly Random _random = new(seed);
    private readonly HashSet<string> _used = [];

    /// <summary>Writes four articles for each town, and returns three facts of each article, shuffled.</summary>
    public Fact[] Write(string folder, int towns)
    {
        var facts = new List<Fact>();
        void Article(string title, string text, params (string Question, object Answer)[] asked)
        {
            string file = $"{title.Replace(' ', '-')}.md";
            File.WriteAllText(Path.Combine(folder, file), $"# {title}\n\n{text}\n");
            facts.AddRange(asked.Select(fact => new Fact(fact.Question, $"{fact.Answer}", file)));
        }

        for (int index = 0; index < towns; index++)
        {
            (string town, string river, string firm, string person) = (
                Name(),
                Name(),
                $"{Name()} Works",
                $"{Name()} {Name()}"
            );
            (int people, string mayor, int charter) = (_random.Next(2000, 9999), Name(), _random.Next(1200, 1700));
            Article(
                town,
                $"{town} is a market town on the {river} River. It has a population of {people}. The town "
                    + $"received its charter in {charter}, and its mayor is {Name()} {mayor}. "
                    + $"The largest employer is {firm}.",
                ($"How many people live in {town}?", people),
                ($"Who is the mayor of {town}?", mayor),
                ($"When did {town} get its charter?", charter)
            );

            (int length, string hills, string lake) = (_random.Next(100, 999), Name(), Name());
            Article(
                $"{river} River",
                $"The {river} River rises in the {hills} Hills and flows past {town}. It is {length} "
                    + $"kilometres long, and empties into Lake {lake}. Barges carry timber on its lower course.",
                ($"How long is the {river} River?", length),
                ($"Where does the {river} River rise?", hills),
                ($"Which lake does the {river} River flow into?", lake)
            );

            (int founded, int staff, string product) = (_random.Next(1800, 2000), _random.Next(100, 999), Name());
            Article(
                firm,
                $"{firm} is a maker of clocks in {town}. {person} founded it in {founded}. "
                    + $"The firm employs {staff} people, and its best-known product is the {product} clock.",
                ($"In what year was {firm} founded?", founded),
                ($"How many employees does {firm} have?", staff),
                ($"What is the best-known product of {firm}?", product)
            );

            (int born, string college, string book) = (founded - _random.Next(25, 50), Name(), Name());
            Article(
                person,
                $"{person} was an engineer who was born in {born} and studied at {college} College. "
                    + $"After starting {firm}, {person} wrote a memoir called {book}, and retired to {town}.",
                ($"When was {person} born?", born),
                ($"Where did {person} study?", college),
                ($"What is the title of the memoir by {person}?", book)
            );
        }

        Fact[] shuffled = [.. facts];
        _random.Shuffle(shuffled);
        return shuffled;
    }

    private string Name()
    {
        string name =
            Starts[_random.Next(Starts.Length)]
            + Middles[_random.Next(Middles.Length)]
            + Ends[_random.Next(Ends.Length)];
        return _used.Add(name) ? name : Name();
    }
}
