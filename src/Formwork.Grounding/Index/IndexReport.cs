namespace Formwork.Grounding;

/// <summary>What a run of <see cref="IndexWriter"/> did, in files, and how much the index then has.</summary>
internal sealed record IndexReport
{
    public int Added { get; set; }

    public int Updated { get; set; }

    public int Unchanged { get; set; }

    public int Removed { get; set; }

    /// <summary>What is of no type that is indexed, each as a sentence that names it.</summary>
    public List<string> Skipped { get; } = [];

    /// <summary>What should have been indexed but could not be read, each with its cause and remedy.</summary>
    public List<string> Failed { get; } = [];

    /// <summary>What the index lacks of files that it has, each as a sentence that names the file.</summary>
    public List<string> Warnings { get; } = [];

    public long Files { get; set; }

    public long Passages { get; set; }
}
