namespace Formwork.AddOns;

/// <summary>
/// A program that Formwork calls, and that is installed apart because its libraries are a large download. The command
/// line carries its project, and <c>formwork install NAME</c> builds it.
/// </summary>
/// <param name="Name">What the user calls it. Its program is <c>formwork-NAME</c>.</param>
/// <param name="Project">Its folder in <c>src</c>.</param>
/// <param name="Revision">Raised when this version of Formwork needs it to be built again.</param>
/// <param name="Purpose">What it is for, to follow "to".</param>
internal sealed record AddOn(string Name, string Project, int Revision, string Purpose)
{
    public static AddOn Ocr { get; } = new("ocr", "Formwork.Ocr", 1, "read scans and pictures");

    public static AddOn Sandbox { get; } =
        new("sandbox", "Formwork.Sandbox", 1, "let a model run Python") { SetUpFolder = "python" };

    public static IReadOnlyList<AddOn> All { get; } = [Ocr, Sandbox];

    /// <summary>What the program's own command <c>set-up</c> must first fetch into its folder, if anything.</summary>
    public string? SetUpFolder { get; init; }

    /// <summary>The environment variable that names the program, or is <c>off</c>.</summary>
    public string Variable => $"FORMWORK_{Name.ToUpperInvariant()}";

    /// <summary>Where it is installed for this user. It is no cache, which a cleaner might empty.</summary>
    public string Folder =>
        Path.Combine(
            EnvironmentVariable.Read("FORMWORK_ADD_ONS")
                ?? Path.Combine(
                    Environment.GetFolderPath(
                        Environment.SpecialFolder.LocalApplicationData,
                        Environment.SpecialFolderOption.DoNotVerify
                    ),
                    "formwork",
                    "add-ons"
                ),
            $"{Name}-{Revision}"
        );

    public string FileName => $"formwork-{Name}.dll";

    public string Remedy =>
        EnvironmentVariable.Read(Variable) == "off"
            ? $"To {Purpose}, unset {Variable}, which is 'off'."
            : $"To {Purpose}, run 'formwork install {Name}' once, or name the program in {Variable}.";

    /// <summary>
    /// The program that <see cref="Variable"/> names, or else one beside this program, in the same checkout, or in
    /// <see cref="Folder"/>. Null if there is none, or it is turned off.
    /// </summary>
    public string? Find()
    {
        if (EnvironmentVariable.Read(Variable) is { } named)
        {
            return named == "off" ? null : named;
        }

        string[] folders = ["", Name, $"../../{Project}/release", $"../../{Project}/debug", Path.GetFullPath(Folder)];
        return folders
            .Where(folder => Directory.Exists(Path.Combine(AppContext.BaseDirectory, folder, SetUpFolder ?? "")))
            .Select(folder => Path.Combine(AppContext.BaseDirectory, folder, FileName))
            .FirstOrDefault(File.Exists);
    }
}
