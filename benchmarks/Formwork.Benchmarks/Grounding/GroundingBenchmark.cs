namespace Formwork.Benchmarks.Grounding;

/// <summary>
/// What search adds to a model's accuracy, how good the citations are, and how fast a large index answers.
/// </summary>
internal static class GroundingBenchmark
{
    public const string Help = """
        grounding: accuracy with and without search on invented facts, citations, and the speed of a large index.
          --only PART      text, json or index
          --details FILE   write each answer with its queries, sources and citations, as JSON Lines
          --model PATH     a GGUF file (default: the test model)
          --threads N      the model's threads (default 2)
          --questions N    up to 300 (default 40)
          --passages N     the size of the large index (default 100000)
          --seed N         chooses the facts and the words (default 1)
        """;

    public static int Run(Arguments arguments)
    {
        string? only = arguments.Text("--only");
        string? model = arguments.Text("--model");
        string? details = arguments.Text("--details");
        var options = new ModelOptions { Threads = arguments.Number("--threads", 2), QueueLimit = 1000 };
        (int questions, int passages, int seed) = (
            arguments.Number("--questions", 40),
            arguments.Number("--passages", 100_000),
            arguments.Number("--seed", 1)
        );
        arguments.RejectUnread();
        if (only is not (null or "text" or "json" or "index"))
        {
            throw new UsageException("--only takes text, json or index.");
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("formwork-grounding-");
        try
        {
            if (only != "index")
            {
                using TextWriter log = details is null ? TextWriter.Null : File.CreateText(details);
                new AnswerTrial(questions, seed, only, log)
                    .RunAsync(folder.FullName, model ?? SharedFolder.Find("models/smollm2-135m-instruct.gguf"), options)
                    .GetAwaiter()
                    .GetResult();
            }

            if (only is null or "index")
            {
                IndexTrial.RunAsync(folder.FullName, passages, seed).GetAwaiter().GetResult();
            }

            return 0;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
